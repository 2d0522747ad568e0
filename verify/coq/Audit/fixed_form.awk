# awk -f fixed_form.awk FORM ... -    succeeds if the standard input has one of these forms.
#
# A form is the whole text of a Result.v, with holes where the data goes. All other text must be
# the same to the letter, comments included. The file may end after any `Print Assumptions` line.
#
#   <<digits>>       a whole number
#   <<hash>>         hexadecimal digits
#   <<data WORD…>>   whole numbers, these words, spaces and the signs ( ) [ ] ; , # -
#   <<rows WORD…>>   alone on its line: any number of lines of such data
#
# No hole admits a full stop, a star or a quote. So data cannot end a sentence of Coq, nor open or
# close a comment or a string, and it names nothing but the listed words.

function is_data(text, words,    count, found, k) {
    if (text ~ /[^][A-Za-z0-9_ ();,#-]/) return 0
    count = split(text, found, /[^A-Za-z0-9_]+/)
    for (k = 1; k <= count; k++)
        if (found[k] !~ /^[0-9]*$/ && !index(words " ", " " found[k] " ")) return 0
    return 1
}

function fills(text, hole) {
    if (hole == "digits") return text ~ /^[0-9]+$/
    if (hole == "hash") return text ~ /^[0-9a-f]+$/
    return hole ~ /^(data|rows)( |$)/ && is_data(text, substr(hole, 5))
}

# The parts of the pattern are fixed text and holes, in turn. A hole ends where the next part starts.
function fits(line, pattern,    count, part, k, size) {
    count = split(pattern, part, /<<|>>/)
    for (k = 1; k <= count; k++) {
        if (k % 2) {
            size = length(part[k])
            if (substr(line, 1, size) != part[k] "") return 0
        } else {
            if (k + 1 == count) size = length(line) - length(part[count])
            else size = index(line, part[k + 1]) - 1
            if (size < 0 || !fills(substr(line, 1, size), part[k])) return 0
        }
        line = substr(line, size + 1)
    }
    return line == ""
}

# The first line of the input that departs from this form, or 0 if there is none.
function departure(name,    at, n) {
    at = 1
    for (n = 1; n <= lines; n++) {
        if (form[name, at] ~ /^<<rows[^>]*>>$/) {
            if (fits(input[n], form[name, at])) continue
            at++
        }
        if (at > size_of[name] || !fits(input[n], form[name, at])) return n
        at++
    }
    return form[name, at - 1] ~ /^Print Assumptions / ? 0 : lines + 1
}

FILENAME ~ /\.form$/ { form[FILENAME, FNR] = $0; size_of[FILENAME] = FNR; next }
{ input[++lines] = $0 }

END {
    for (name in size_of) {
        n = departure(name)
        if (n == 0) exit 0
        if (n > furthest) { furthest = n; nearest = name }
    }
    print "Result.v is refused: it must hold only data and the fixed proofs."
    if (furthest > lines) print "It ends before a theorem is complete."
    else print "Line " furthest " departs from " nearest ": " substr(input[furthest], 1, 100)
    exit 1
}
