(* Runs a check on all blocks of rows, in several processes, and keeps a journal to resume from.
   It is trusted to hand back only blocks that the check has returned, now or in an earlier run. *)

open Outcome

let rows_in_a_block = 32

let rec nat_of_int n = if n <= 0 then Datatypes.O else Datatypes.S (nat_of_int (n - 1))
let rec int_of_nat = function Datatypes.O -> 0 | S n -> 1 + int_of_nat n

(* A line of the journal ends in a digest of itself and of [key], which names the program and its
   input. So a line that is cut short, or that belongs to another run, is ignored. *)
let line key first count bound =
  let fields = Printf.sprintf "%d %d %s" first count (Z.to_string bound) in
  fields ^ " " ^ Digest.to_hex (Digest.string (key ^ fields))

let recorded key text =
  try Scanf.sscanf text "%d %d %s" (fun first count bound ->
    let bound = Z.of_string bound in
    if line key first count bound = text then Some (first, count, Reached bound) else None)
  with Scanf.Scan_failure _ | End_of_file | Failure _ | Invalid_argument _ -> None

(* Forks workers, which send their results down one pipe, each in a single short write. *)
let in_parallel ~jobs work tasks receive =
  let input, output = Unix.pipe () in
  let worker job () =
    Unix.close input;
    List.filteri (fun i _ -> i mod jobs = job) tasks |> List.iter (fun task ->
      let message = Marshal.to_bytes (work task) [] in
      ignore (Unix.write output message 0 (Bytes.length message)));
    exit 0 in
  let pids = List.init jobs (fun job -> match Unix.fork () with 0 -> worker job () | pid -> pid) in
  Unix.close output;
  let channel = Unix.in_channel_of_descr input in
  let stop pid = Unix.kill pid Sys.sigkill; ignore (Unix.waitpid [] pid) in
  Fun.protect ~finally:(fun () -> List.iter stop pids) (fun () ->
    try List.iter (fun _ -> receive (Marshal.from_channel channel)) tasks
    with End_of_file -> failwith "a worker has died")

exception Refused of failure

(* The blocks of [n] rows, in order. [prepare ()] gives the check, and is called only if needed. *)
let run ~jobs ~journal ~key n prepare =
  let log = open_out_gen [Open_append; Open_creat] 0o644 journal in
  let old = List.filter_map (recorded key) (Files.lines (Files.contents journal)) in
  let finished = ref (List.sort_uniq (fun (a, _, _) (b, _, _) -> compare a b) old) in
  let progress () =
    Printf.printf "rows %d %d\n%!" (List.fold_left (fun s (_, c, _) -> s + c) 0 !finished) n in
  let receive = function
    | _, _, Failed why -> raise (Refused why)
    | (first, count, Reached bound) as result ->
        Printf.fprintf log "\n%s%!" (line key first count bound);
        finished := result :: !finished;
        progress () in
  let missing =
    List.init ((n + rows_in_a_block - 1) / rows_in_a_block) (( * ) rows_in_a_block)
    |> List.filter (fun first -> not (List.exists (fun (f, _, _) -> f = first) old)) in
  progress ();
  if missing <> [] then begin
    let check = prepare () in
    let work first =
      let b = check first (min rows_in_a_block (n - first)) in
      (int_of_nat b.first_row, int_of_nat b.row_count, b.block_outcome) in
    in_parallel ~jobs:(min jobs (List.length missing)) work missing receive
  end;
  List.sort compare !finished |> List.map (fun (first, count, block_outcome) ->
    { first_row = nat_of_int first; row_count = nat_of_int count; block_outcome })
