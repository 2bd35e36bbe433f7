let as_order before a b = if before a b then 0 else 1
let list before elements = List.sort (as_order before) elements
let array before elements = Array.stable_sort (as_order before) elements
let merge before a b = List.merge (as_order before) a b
