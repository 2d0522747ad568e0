(* The command line of the extracted checker of tables. It prints "proved" only if [lay_out] has
   given a layout, no claim has met an objection with it, and [blocks_objection] has none to blocks
   from [check_columns]. Those are the hypotheses of [extracted_run_is_sound]. *)

open Layout

let name = function
  | Bad_parameters -> "Bad_parameters"
  | Bad_group -> "Bad_group"
  | Bad_pattern -> "Bad_pattern"
  | Bad_orbit -> "Bad_orbit"
  | Bad_probe -> "Bad_probe"
  | Too_few_equations needed -> "Too_few_equations " ^ Z.to_string needed
  | Points_too_close -> "Points_too_close"
  | Entries_too_large -> "Entries_too_large"
  | Bad_column Not_an_inverse -> "Not_an_inverse"
  | Bad_column Too_narrow -> "Too_narrow"
  | Bad_column _ -> "Malformed_hint"
  | Wrong_length -> "Wrong_length"
  | Too_far -> "Too_far"
  | Weights_too_far -> "Weights_too_far"

let refuse why = print_endline ("refused " ^ name why); exit 1

(* Applies [read] to the numbers of each line that is neither empty nor a comment. *)
let each_line read text =
  Files.lines text |> List.filter_map (fun line ->
    if line = "" || line.[0] = '#' then None
    else Some (read (List.map Files.number (String.split_on_char ' ' line))))

let read_table path = Files.contents path |> each_line (function
  | [x; y; z] -> TableClaim.Cartesian (x, y, z)
  | [theta; phi] -> TableClaim.Angles (theta, phi)
  | _ -> failwith "a row of the table holds neither three coordinates nor two angles")

let read_weights path = Files.contents path |> each_line (function
  | [weight] -> weight
  | _ -> failwith "a line does not hold one weight")

let read_mass = function
  | "1" -> Nearness.One
  | "4pi" -> Nearness.Four_pi
  | _ -> failwith "the mass is neither 1 nor 4pi"

(* The names of the claims, if none meets an objection. *)
let rec examine hint layout = function
  | [] -> []
  | "design" :: table :: epsilon :: distance :: rest ->
      Nearness.design_objection (Files.number epsilon) (Files.number distance) (read_table table)
        hint layout |> Option.iter refuse;
      "design" :: examine hint layout rest
  | "rule" :: table :: weights :: distance :: change :: mass :: rest ->
      Nearness.rule_objection (Files.number distance) (Files.number change) (read_mass mass)
        (read_table table) (read_weights weights) hint layout |> Option.iter refuse;
      "rule" :: examine hint layout rest
  | _ -> failwith "the claims are wrong: see the library's README.md"

let linear_system t hint layout =
  match Jacobian.linearise t hint layout with Some s -> s | None -> refuse Entries_too_large

(* The check of some of the [m] columns in a file, whose size tells how many layers they have. *)
let column_check (system : Inverse.linear_system) m path =
  let length = Blocks.int_of_nat system.unknown_count and size = (Unix.stat path).st_size in
  if length = 0 || size mod (4 * m * length) <> 0 then refuse (Bad_column Malformed_hint);
  let layers = size / (4 * m * length) in
  let column i = Files.read_rows path ~length ~first:(i * layers) ~count:layers in
  fun first count ->
    Inverse.check_columns system (Blocks.nat_of_int first)
      (List.init count (fun i -> column (first + i)))

let main degree text arguments =
  if degree < 0 || degree > 100_000 then failwith "the degree is out of range";
  let t = Blocks.nat_of_int degree in
  let hint = Hint.read_hint (each_line (List.map (fun q -> q.QArith_base.coq_Qnum)) text) in
  let layout = match lay_out t hint with Coq_inl why -> refuse why | Coq_inr layout -> layout in
  match arguments with
  | ["jacobian"; path] ->
      let s = linear_system t hint layout in
      Files.write_rows path (List.concat s.gradients);
      Printf.printf "slack %a\nreach %a\nroom %a\n"
        Z.output s.slack Z.output s.reach Z.output s.room
  | "prove" :: columns :: jobs :: journal :: claims ->
      let proved = examine hint layout claims and m = Blocks.int_of_nat (equation_count t hint) in
      let key = Printf.sprintf "%s%d:" Digest.(file Sys.executable_name ^ string text) degree in
      Blocks.run ~jobs:(max 1 (int_of_string jobs)) ~key
        ~journal:(if journal = "-" then Filename.null else journal)
        m (fun () -> column_check (linear_system t hint layout) m columns)
      |> TableChecker.blocks_objection t hint |> Option.iter refuse;
      print_endline (String.concat " " ("proved" :: proved))
  | _ -> failwith "the arguments are wrong: see the library's README.md"

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; max_overhead = 1_000_000 };
  try match Array.to_list Sys.argv with
    | _ :: command :: degree :: path :: rest ->
        main (int_of_string degree) (Files.contents path) (command :: rest)
    | _ -> failwith "usage: check_table COMMAND DEGREE HINT ARGUMENTS"
  with
  | Blocks.Refused why -> refuse (Bad_column why)
  | Stack_overflow -> prerr_endline "the stack is too small for this table: see `ulimit -s`"; exit 2
  | Failure why | Sys_error why -> prerr_endline why; exit 2
  | Unix.Unix_error (error, _, path) ->
      prerr_endline (path ^ ": " ^ Unix.error_message error); exit 2
