type direction = Up | Down
type request = { floor : int; wish : direction option; by : string }

val nearest : int -> request list -> request
val show : ?prefix:string -> request -> string
