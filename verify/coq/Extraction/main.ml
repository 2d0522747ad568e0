(* The command line of the extracted checker. It prints "proved" only if [accepts] is true of the
   [conclusion] of blocks from [check_block]. Those are the hypotheses of [blocks_are_sound]. *)

open Outcome
open Checker

let usage = "usage: check matrix DEGREE RECTANGLES OUTPUT\n\
            \       check rule DEGREE RECTANGLES HINT|- EPSILON|- JOBS JOURNAL|-"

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

let rule degree text hint epsilon jobs journal =
  let t, boxes = read degree text in
  let n = List.length boxes in
  if hint <> "-" && (Unix.stat hint).st_size <> 4 * n * n then refuse (name Malformed_hint);
  let prepare () =
    let system = System.system_of t boxes in
    let rows =
      if hint <> "-" then Files.read_rows hint ~length:n
      else
        let proposed = Array.of_list (Proposal.approx_hint system.columns) in
        fun ~first ~count -> Array.to_list (Array.sub proposed first count) in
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

let main = function
  | [_; "matrix"; degree; path; output] ->
      let t, boxes = read (int_of_string degree) (Files.contents path) in
      Files.write_rows output (System.columns_of t (List.map Widths.centre boxes))
  | [_; "rule"; degree; path; hint; epsilon; jobs; journal] ->
      rule (int_of_string degree) (Files.contents path) hint epsilon
        (max 1 (int_of_string jobs)) (if journal = "-" then Filename.null else journal)
  | _ -> failwith usage

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 23; max_overhead = 1_000_000 };
  try main (Array.to_list Sys.argv)
  with Failure why | Sys_error why -> prerr_endline why; exit 2
