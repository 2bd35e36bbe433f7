module Numbers = Set.Make (Int)
module Names = Map.Make (String)

module Caseless = Hashtbl.Make (struct
  type t = string

  let equal a b = String.lowercase_ascii a = String.lowercase_ascii b
  let hash a = Hashtbl.hash (String.lowercase_ascii a)
end)

type t = {
  odd : Numbers.t;
  more : Numbers.t; (* shares most of its nodes with [odd] *)
  lengths : int Names.t;
  squares : (int, int) Hashtbl.t;
  caseless : float Caseless.t;
  queue : char Queue.t;
  stack : int Stack.t;
  buffer : Buffer.t;
  others : int32 * int64 * nativeint * float array * string option list;
}

let make () =
  let odd = Numbers.of_list (List.init 20 (fun i -> (2 * i) + 1)) in
  let words = ["a"; "Bee"; "sea"; "Deer"; "eagle"] in
  let squares = Hashtbl.create 4
  and caseless = Caseless.create 4 in
  for i = 0 to 49 do Hashtbl.add squares (i mod 45) (i * i) done;
  List.iteri (fun i word -> Caseless.add caseless word (float i)) words;
  let buffer = Buffer.create 4 in
  Buffer.add_string buffer "so far";
  { odd;
    more = Numbers.add 40 odd;
    lengths =
      List.fold_left
        (fun map word -> Names.add word (String.length word) map)
        Names.empty
        words;
    squares;
    caseless;
    queue = Queue.of_seq (String.to_seq "fifo");
    stack = Stack.of_seq (List.to_seq [1; 2; 3]);
    buffer;
    others = (-7l, 1099511627776L, 5n, [| 0.5; 1e300 |], [Some "x"; None]) }

let show data =
  let line title numbers =
    print_endline (String.concat " " (title :: List.map string_of_int numbers))
  in
  let set title numbers = line title (Numbers.elements numbers) in
  line "size" [Numbers.cardinal data.more; Numbers.max_elt data.odd];
  set "diff" (Numbers.diff data.more data.odd);
  set "changed"
    (Numbers.remove 3
       (Numbers.add 2 (Numbers.filter (fun n -> n < 12) data.odd)));
  set "halves" (Numbers.map (fun n -> n / 8) data.odd);
  Printf.printf "%b %b\n" (Numbers.mem 21 data.odd)
    (Numbers.subset data.odd data.more);
  line "lengths" (List.map snd (Names.bindings (Names.add "z" 9 data.lengths)));
  line "order" (Hashtbl.fold (fun key _ keys -> key :: keys) data.squares []);
  for i = 100 to 199 do Hashtbl.replace data.squares i 0 done;
  line "squares"
    (Hashtbl.length data.squares :: Hashtbl.find_all data.squares 2);
  Printf.printf "%g %b\n" (Caseless.find data.caseless "DEER")
    (Caseless.mem data.caseless "fox");
  Caseless.reset data.caseless;
  Queue.add '!' data.queue;
  Buffer.add_string data.buffer (String.of_seq (Queue.to_seq data.queue));
  Printf.printf "%s %d %d\n" (Buffer.contents data.buffer)
    (Stack.top data.stack) (Stack.length data.stack);
  let small, large, native, floats, options = data.others in
  Printf.printf "%ld %Ld %nd %g %d\n" small large native floats.(1)
    (List.length options)

let () =
  match Sys.argv with
  | [| _; "write"; file |] ->
    let out = open_out_bin file in
    output_value out (make ());
    close_out out
  | [| _; "read"; file |] ->
    let data : t = input_value (open_in_bin file) in
    let once () = Marshal.from_string (Marshal.to_string data []) 0 in
    let before = once () in
    ignore (Numbers.mem 1 data.odd, Hashtbl.mem data.squares 1);
    List.iter show [before; once (); data]
  | _ -> exit 64
