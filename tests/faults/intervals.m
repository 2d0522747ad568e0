% Writes the files in octave/ with Octave's interval package: octave -q intervals.m
pkg load interval
save_header_format_string("# Created by Octave");
B = load("unread/clean.txt");
X = infsup(B(:, [1 3]), B(:, [2 4]));
theta = X(:, 1); phi = X(:, 2); D = newdec(X); T = X';

function show(name, text)
  file = fopen(["octave/" name ".txt"], "w"); fputs(file, text); fclose(file);
end
format long
show("console-matrix", evalc("X"));
show("console-decorated", evalc("D"));
show("console-blocks", evalc("T"));
format hex
show("console-hex", evalc("theta, phi"));

result.X = X; result.note = "done 🙂"; result.pattern = sparse([1 0; 0 1] > 0);
result.steps = {1:5, [1 + i, NaN], int8([1 2; 3 4]), []};
word = "two\nlines 🙂"; gaps = [1 NaN; 2 3; 4 5]; S = sparse([1 0; 0 2]);
save -text octave/neighbours.txt word gaps result S
save -v7 octave/neighbours.mat word gaps result S
sets = {full(eye(3)), [eye(3); -eye(3)]};
save -text octave/sets.txt sets
