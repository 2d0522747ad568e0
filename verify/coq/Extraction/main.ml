(* The command line of the extracted checker. It prints "proved" only if [accepts] is true of the
   [conclusion] of blocks from [check_block]. Those are the hypotheses of [blocks_are_sound].
   It prints "holds a design" only if the [existence_conclusion] of blocks from [check_columns] has
   [succeeded]. With "proved" for the same rectangles, [existence_blocks_are_sound] applies.
   It prints "holds a design if reached E" only if [longitude_checker] is true for E. With
   "reached E" or "proved E" for the same rectangles, [blocks_have_good_rows] and then
   [longitude_checker_is_sound] apply. *)

open Outcome
open Checker
open ExistenceChecker

let refuse why = print_endline ("refused " ^ why); exit 1

let name = function
  | Degree_too_high -> "Degree_too_high"
  | Wrong_count -> "Wrong_count"
  | Empty_rectangle -> "Empty_rectangle"
  | Malformed_hint -> "Malformed_hint"
  | Not_an_inverse -> "Not_an_inverse"
  | Too_wide g -> "Too_wide " ^ Z.to_string g
  | Start_outside -> "Start_outside"
  | Too_narrow -> "Too_narrow"

(* A fraction with four significant digits, not below the positive [q]. It is not trusted. *)
let rec round_up ?(scale = Z.one) (q : QArith_base.coq_Q) =
  let n = Z.(cdiv (q.coq_Qnum * scale) q.coq_Qden) in
  if Z.(lt n ~$1000) then round_up ~scale:Z.(scale * ~$10) q
  else Z.to_string n ^ "/" ^ Z.to_string scale

(* The rows of the hint in a file. Without a file, they are those of [proposal ()]. *)
let hint_rows hint ~height ~length proposal =
  if hint = "-" then
    let rows = Array.of_list (proposal ()) in
    fun ~first ~count -> Array.to_list (Array.sub rows first count)
  else if (Unix.stat hint).st_size <> 4 * height * length then refuse (name Malformed_hint)
  else Files.read_rows hint ~length

let rule t boxes hint epsilon run =
  let n = List.length boxes and system = lazy (System.system_of t boxes) in
  let proposal () = Proposal.approx_hint (Lazy.force system).columns in
  let rows = hint_rows hint ~height:n ~length:n proposal in
  let prepare () =
    let system = Lazy.force system in
    fun first count -> Rows.check_block system (Blocks.nat_of_int first) (rows ~first ~count) in
  match conclusion t boxes (run "rule" n prepare) with
  | Failed why -> refuse (name why)
  | Reached bound as outcome ->
      let least = round_up (least_epsilon bound) in
      let epsilon = if epsilon = "-" then least else epsilon in
      print_endline ("least " ^ least);
      if accepts (Files.number least) outcome then print_endline ("reached " ^ least);
      if accepts (Files.number epsilon) outcome then print_endline ("proved " ^ epsilon)
      else refuse "Epsilon"

(* A start is given as the centres of some rectangles. *)
let read_start path = List.map Widths.centre (Files.rectangles (Files.contents path))

let longitudes t boxes start epsilon =
  if LongitudeChecker.longitude_checker t (Files.number epsilon) boxes (read_start start)
  then print_endline ("holds a design if reached " ^ epsilon)
  else refuse "Longitudes"

let jacobian t boxes = Equations.gradients_of t (List.map Widths.centre boxes)

(* Blocks fit together only if they come from one start, so it is part of the journal's key. *)
let existence t boxes hint start run =
  let n = List.length boxes in
  let proposal () = Newton.approx_right_inverse boxes (jacobian t boxes) in
  let columns = hint_rows hint ~height:(n - 1) ~length:(2 * n) proposal in
  let column i = List.hd (columns ~first:(Blocks.int_of_nat i) ~count:1) in
  let start =
    if start <> "-" then read_start start
    else Newton.approx_start t boxes (jacobian t boxes) column in
  Option.iter (fun why -> refuse (name why)) (start_objection t boxes start);
  let prepare () =
    Gc.full_major ();
    let s = Columns.linearise t boxes start in
    fun first count -> Columns.check_columns s (Blocks.nat_of_int first) (columns ~first ~count) in
  let task = "existence" ^ Marshal.to_string start [No_sharing] in
  match existence_conclusion t boxes start (run task (n - 1) prepare) with
  | Failed why -> refuse (name why)
  | Reached _ as outcome -> if succeeded outcome then print_endline "holds a design" else exit 1

let main degree text arguments =
  if degree < 0 || degree > 100_000 then failwith "the degree is out of range";
  let t = Blocks.nat_of_int degree and boxes = Files.rectangles text in
  Option.iter (fun why -> refuse (name why)) (objection t boxes);
  let run jobs journal task =
    let key = Digest.(file Sys.executable_name ^ string text ^ string task) in
    Blocks.run ~jobs:(max 1 (int_of_string jobs)) ~key:(Printf.sprintf "%s%d:" key degree)
      ~journal:(if journal = "-" then Filename.null else journal) in
  match arguments with
  | ["matrix"; path] -> Files.write_rows path (System.columns_of t (List.map Widths.centre boxes))
  | ["jacobian"; path] -> Files.write_rows path (jacobian t boxes)
  | ["rule"; hint; epsilon; jobs; journal] -> rule t boxes hint epsilon (run jobs journal)
  | ["longitudes"; start; epsilon] -> longitudes t boxes start epsilon
  | ["existence"; hint; start; jobs; journal] -> existence t boxes hint start (run jobs journal)
  | _ -> failwith "the arguments are wrong: see the library's README.md"

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 23; max_overhead = 1_000_000 };
  try match Array.to_list Sys.argv with
    | _ :: command :: degree :: path :: rest ->
        main (int_of_string degree) (Files.contents path) (command :: rest)
    | _ -> failwith "usage: check COMMAND DEGREE RECTANGLES ARGUMENTS"
  with
  | Blocks.Refused why -> refuse (name why)
  | Failure why | Sys_error why -> prerr_endline why; exit 2
  | Unix.Unix_error (error, _, path) ->
      prerr_endline (path ^ ": " ^ Unix.error_message error); exit 2
