(* Each operation on each pair of edge values, read from arrays so that nothing is folded. *)

let longs = [| 0L; 1L; -1L; 2L; -7L; 0x7ff0000000000001L; 0xffff_ffffL; Int64.max_int; Int64.min_int |]
let shorts = [| 0l; 1l; -1l; 2l; -7l; 0x4000_0000l; Int32.max_int; Int32.min_int |]

let each values show name operation =
  let text = Buffer.create 16 in
  let one a b = try show (operation a b) with Division_by_zero -> "none" in
  Array.iter (fun a -> Array.iter (fun b -> Buffer.add_string text (one a b ^ " ")) values) values;
  Printf.printf "%s %s\n" name (Digest.to_hex (Digest.string (Buffer.contents text)))

let () =
  let open Int64 in
  let each = each longs to_string in
  each "64 add" (fun a b -> add a b);
  each "64 sub" (fun a b -> sub a b);
  each "64 mul" (fun a b -> mul a b);
  each "64 div" (fun a b -> div a b);
  each "64 rem" (fun a b -> rem a b);
  each "64 bits" (fun a b -> logxor (logand a b) (lognot (logor a 5L)));
  each "64 left" (fun a b -> shift_left a (to_int b land 63));
  each "64 right" (fun a b -> shift_right a (to_int b land 63));
  each "64 logical" (fun a b -> shift_right_logical a (to_int b land 63));
  each "64 order" (fun a b -> if a < b then a else of_int (compare a b));
  each "64 floats" (fun a b -> add (bits_of_float (float_of_bits a)) (bits_of_float (to_float b)));
  each "64 narrowed" (fun a b -> of_int32 (to_int32 (add a b)))

let () =
  let open Int32 in
  let each = each shorts to_string in
  each "32 add" (fun a b -> add a b);
  each "32 sub" (fun a b -> sub a b);
  each "32 mul" (fun a b -> mul a b);
  each "32 div" (fun a b -> div a b);
  each "32 rem" (fun a b -> rem a b);
  each "32 left" (fun a b -> shift_left a (to_int b land 31));
  each "32 right" (fun a b -> shift_right a (to_int b land 31));
  each "32 logical" (fun a b -> shift_right_logical a (to_int b land 31));
  each "32 order" (fun a b -> if add a b < b then a else of_int (to_int a * to_int b))

let () =
  Printf.printf "%Ld %Ld\n" (Int64.div Int64.min_int (-1L)) (Int64.rem Int64.min_int (-1L));
  Printf.printf "%ld %ld\n" (Int32.div Int32.min_int (-1l)) (Int32.rem Int32.min_int (-1l));
  Printf.printf "%nd\n" (Nativeint.mul (Nativeint.of_int max_int) 2n)
