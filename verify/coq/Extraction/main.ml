(* The command line of the extracted checker. It prints "proved" only if [accepts] is true of the
   [conclusion] of blocks from [check_block]. Those are the hypotheses of [blocks_are_sound].
   It prints "holds a design" only if the [existence_conclusion] of blocks from [check_columns] has
   [succeeded]. With "proved" for the same rectangles, [existence_blocks_are_sound] applies. *)

open Outcome
open Checker
open ExistenceChecker

let usage = "usage: check matrix DEGREE RECTANGLES OUTPUT\n\
            \       check rule DEGREE RECTANGLES HINT|- EPSILON|- JOBS JOURNAL|-\n\
            \       check jacobian DEGREE RECTANGLES OUTPUT\n\
            \       check existence DEGREE RECTANGLES HINT|- START|- JOBS JOURNAL|-"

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

(* A plain decimal with four significant digits, not below the positive n / d. It is not trusted. *)
let round_up { QArith_base.coq_Qnum = n; coq_Qden = d } =
  let rec search places =
    let scaled = Z.(to_string (cdiv (n * pow (of_int 10) places) d)) in
    if String.length scaled < 4 then search (places + 1)
    else
      let digits = String.make (max 0 (places + 1 - String.length scaled)) '0' ^ scaled in
      let point = String.length digits - places in
      String.sub digits 0 point ^ "." ^ String.sub digits point places in
  search 1

let read degree text =
  if degree < 0 || degree > 100_000 then failwith "the degree is out of range";
  let t = Blocks.nat_of_int degree and boxes = Files.rectangles text in
  Option.iter (fun why -> refuse (name why)) (objection t boxes);
  (t, boxes)

let slice rows =
  let rows = Array.of_list rows in
  fun ~first ~count -> Array.to_list (Array.sub rows first count)

let rule degree text hint epsilon jobs journal =
  let t, boxes = read degree text in
  let n = List.length boxes in
  if hint <> "-" && (Unix.stat hint).st_size <> 4 * n * n then refuse (name Malformed_hint);
  let prepare () =
    let system = System.system_of t boxes in
    let rows =
      if hint <> "-" then Files.read_rows hint ~length:n
      else slice (Proposal.approx_hint system.columns) in
    fun first count -> Rows.check_block system (Blocks.nat_of_int first) (rows ~first ~count) in
  let key = Digest.(file Sys.executable_name ^ string text) ^ Printf.sprintf "rule %d:" degree in
  match conclusion t boxes (Blocks.run ~jobs ~journal ~key n prepare) with
  | Failed why | (exception Blocks.Refused why) -> refuse (name why)
  | Reached bound as outcome ->
      let least = round_up (least_epsilon bound) in
      let epsilon = if epsilon = "-" then least else epsilon in
      print_endline ("least " ^ least);
      if accepts (Files.number epsilon) outcome then print_endline ("proved " ^ epsilon)
      else refuse "Epsilon"

let jacobian t boxes = Equations.gradients_of t (List.map Widths.centre boxes)

(* A start is given as the centres of some rectangles. Blocks fit together only if they come from
   one start, so it is part of the journal's key. *)
let existence degree text hint start jobs journal =
  let t, boxes = read degree text in
  let n = List.length boxes in
  if hint <> "-" && (Unix.stat hint).st_size <> 8 * n * (n - 1) then refuse (name Malformed_hint);
  let columns =
    if hint <> "-" then Files.read_rows hint ~length:(2 * n)
    else slice (Newton.approx_right_inverse boxes (jacobian t boxes)) in
  let column i = List.hd (columns ~first:(Blocks.int_of_nat i) ~count:1) in
  let start =
    if start <> "-" then List.map Widths.centre (Files.rectangles (Files.contents start))
    else Newton.approx_start t boxes (jacobian t boxes) column in
  Option.iter (fun why -> refuse (name why)) (start_objection t boxes start);
  let prepare () =
    Gc.full_major ();
    let s = Columns.linearise t boxes start in
    fun first count -> Columns.check_columns s (Blocks.nat_of_int first) (columns ~first ~count) in
  let started = Marshal.to_string start [No_sharing] in
  let key = Digest.(file Sys.executable_name ^ string text ^ string started)
            ^ Printf.sprintf "existence %d:" degree in
  match existence_conclusion t boxes start (Blocks.run ~jobs ~journal ~key (n - 1) prepare) with
  | Failed why | (exception Blocks.Refused why) -> refuse (name why)
  | Reached _ as outcome -> if succeeded outcome then print_endline "holds a design" else exit 1

let main = function
  | [_; "matrix"; degree; path; output] ->
      let t, boxes = read (int_of_string degree) (Files.contents path) in
      Files.write_rows output (System.columns_of t (List.map Widths.centre boxes))
  | [_; "rule"; degree; path; hint; epsilon; jobs; journal] ->
      rule (int_of_string degree) (Files.contents path) hint epsilon
        (max 1 (int_of_string jobs)) (if journal = "-" then Filename.null else journal)
  | [_; "jacobian"; degree; path; output] ->
      let t, boxes = read (int_of_string degree) (Files.contents path) in
      Files.write_rows output (jacobian t boxes)
  | [_; "existence"; degree; path; hint; start; jobs; journal] ->
      existence (int_of_string degree) (Files.contents path) hint start
        (max 1 (int_of_string jobs)) (if journal = "-" then Filename.null else journal)
  | _ -> failwith usage

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 23; max_overhead = 1_000_000 };
  try main (Array.to_list Sys.argv)
  with
  | Failure why | Sys_error why -> prerr_endline why; exit 2
  | Unix.Unix_error (error, _, path) ->
      prerr_endline (path ^ ": " ^ Unix.error_message error); exit 2
