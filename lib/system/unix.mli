(** Clocks, sleep, files by descriptor and sockets.

    A call that sleeps or waits for input holds up the instant, unless a job of [Rml_async] makes
    it: then only that job waits. Processes, signals, users and terminals are left out. *)

type error =
  | E2BIG
  | EACCES
  | EAGAIN
  | EBADF
  | EBUSY
  | ECHILD
  | EDEADLK
  | EDOM
  | EEXIST
  | EFAULT
  | EFBIG
  | EINTR
  | EINVAL
  | EIO
  | EISDIR
  | EMFILE
  | EMLINK
  | ENAMETOOLONG
  | ENFILE
  | ENODEV
  | ENOENT
  | ENOEXEC
  | ENOLCK
  | ENOMEM
  | ENOSPC
  | ENOSYS
  | ENOTDIR
  | ENOTEMPTY
  | ENOTTY
  | ENXIO
  | EPERM
  | EPIPE
  | ERANGE
  | EROFS
  | ESPIPE
  | ESRCH
  | EXDEV
  | EWOULDBLOCK
  | EINPROGRESS
  | EALREADY
  | ENOTSOCK
  | EDESTADDRREQ
  | EMSGSIZE
  | EPROTOTYPE
  | ENOPROTOOPT
  | EPROTONOSUPPORT
  | ESOCKTNOSUPPORT
  | EOPNOTSUPP
  | EPFNOSUPPORT
  | EAFNOSUPPORT
  | EADDRINUSE
  | EADDRNOTAVAIL
  | ENETDOWN
  | ENETUNREACH
  | ENETRESET
  | ECONNABORTED
  | ECONNRESET
  | ENOBUFS
  | EISCONN
  | ENOTCONN
  | ESHUTDOWN
  | ETOOMANYREFS
  | ETIMEDOUT
  | ECONNREFUSED
  | EHOSTDOWN
  | EHOSTUNREACH
  | ELOOP
  | EOVERFLOW
  | EUNKNOWNERR of int

(** The error, the function that met it, and that function's file name if it has one. *)
exception Unix_error of error * string * string

val error_message : error -> string

(** Applies the function; a [Unix_error] is printed and ends the program with status 2. *)
val handle_unix_error : ('a -> 'b) -> 'a -> 'b

(** Raises [Not_found] if the variable is not set. *)
val getenv : string -> string

(** Each variable as [NAME=value]. *)
val environment : unit -> string array

val getpid : unit -> int

(** Seconds of processor time: in the program, in the system, and the same for its children. *)
type process_times = {
  tms_utime : float;
  tms_stime : float;
  tms_cutime : float;
  tms_cstime : float
}

(** Years count from 1900; months, days of the year and of the week (Sunday) from 0. *)
type tm = {
  tm_sec : int;
  tm_min : int;
  tm_hour : int;
  tm_mday : int;
  tm_mon : int;
  tm_year : int;
  tm_wday : int;
  tm_yday : int;
  tm_isdst : bool;
}

(** Whole seconds since the start of 1970, on the wall clock. *)
val time : unit -> float

(** As [time], with the fraction. *)
val gettimeofday : unit -> float

(** The date in UTC. *)
val gmtime : float -> tm

(** The date in the local time zone. *)
val localtime : float -> tm

(** The time of a local date, and that date with each field brought within its range. *)
val mktime : tm -> float * tm

val times : unit -> process_times

(** Waits that many seconds. *)
val sleep : int -> unit

val sleepf : float -> unit

(** Waits until the run is interrupted. *)
val pause : unit -> unit

type file_descr

val stdin : file_descr
val stdout : file_descr
val stderr : file_descr

type open_flag =
  | O_RDONLY
  | O_WRONLY
  | O_RDWR
  | O_NONBLOCK
  | O_APPEND
  | O_CREAT
  | O_TRUNC
  | O_EXCL
  | O_NOCTTY
  | O_DSYNC
  | O_SYNC
  | O_RSYNC
  | O_SHARE_DELETE
  | O_CLOEXEC
  | O_KEEPEXEC

type file_perm = int

val openfile : string -> open_flag list -> file_perm -> file_descr
val close : file_descr -> unit

(** The end to read from and the end to write to. *)
val pipe : ?cloexec:bool -> unit -> file_descr * file_descr

(** [read fd buffer start most] says how many bytes it read; 0 is the end of the input. *)
val read : file_descr -> bytes -> int -> int -> int

(** [write fd buffer start length] writes until all is written, and says how much that was. *)
val write : file_descr -> bytes -> int -> int -> int

(** As [write], in one attempt. *)
val single_write : file_descr -> bytes -> int -> int -> int

val write_substring : file_descr -> string -> int -> int -> int
val single_write_substring : file_descr -> string -> int -> int -> int

(** From now on, a call that would wait fails with [EAGAIN]. *)
val set_nonblock : file_descr -> unit

val clear_nonblock : file_descr -> unit
val isatty : file_descr -> bool
val unlink : string -> unit
val rename : string -> string -> unit
val mkdir : string -> file_perm -> unit
val rmdir : string -> unit
val getcwd : unit -> string

(** Waits until one of these can be read, can be written, or has urgent data, and gives those
    that do. It waits at most that many seconds, unless the number is negative. *)
val select :
  file_descr list ->
  file_descr list ->
  file_descr list ->
  float ->
  file_descr list * file_descr list * file_descr list

(** An IPv4 or IPv6 address. *)
type inet_addr

(** From its numeric form. Raises [Failure]. *)
val inet_addr_of_string : string -> inet_addr

val string_of_inet_addr : inet_addr -> string
val inet_addr_any : inet_addr
val inet_addr_loopback : inet_addr
val inet6_addr_any : inet_addr
val inet6_addr_loopback : inet_addr
val is_inet6_addr : inet_addr -> bool

type socket_domain = PF_UNIX | PF_INET | PF_INET6

type socket_type = SOCK_STREAM | SOCK_DGRAM | SOCK_RAW | SOCK_SEQPACKET

type sockaddr = ADDR_UNIX of string | ADDR_INET of inet_addr * int

type msg_flag = MSG_OOB | MSG_DONTROUTE | MSG_PEEK

type shutdown_command = SHUTDOWN_RECEIVE | SHUTDOWN_SEND | SHUTDOWN_ALL

(** [socket PF_INET SOCK_DGRAM 0] is a UDP socket. *)
val socket : ?cloexec:bool -> socket_domain -> socket_type -> int -> file_descr

val domain_of_sockaddr : sockaddr -> socket_domain

(** Gives the socket its address. With port 0 the system picks one; see [getsockname]. *)
val bind : file_descr -> sockaddr -> unit

val connect : file_descr -> sockaddr -> unit
val listen : file_descr -> int -> unit
val accept : ?cloexec:bool -> file_descr -> file_descr * sockaddr
val shutdown : file_descr -> shutdown_command -> unit
val getsockname : file_descr -> sockaddr
val getpeername : file_descr -> sockaddr

(** As [read], from a socket. *)
val recv : file_descr -> bytes -> int -> int -> msg_flag list -> int

(** As [recv], with the sender's address. *)
val recvfrom :
  file_descr -> bytes -> int -> int -> msg_flag list -> int * sockaddr

(** As [single_write], to a connected socket. *)
val send : file_descr -> bytes -> int -> int -> msg_flag list -> int

(** As [send], to an address. *)
val sendto :
  file_descr -> bytes -> int -> int -> msg_flag list -> sockaddr -> int

val send_substring : file_descr -> string -> int -> int -> msg_flag list -> int
val sendto_substring :
  file_descr -> string -> int -> int -> msg_flag list -> sockaddr -> int

type socket_bool_option =
  | SO_DEBUG
  | SO_BROADCAST
  | SO_REUSEADDR
  | SO_KEEPALIVE
  | SO_DONTROUTE
  | SO_OOBINLINE
  | SO_ACCEPTCONN
  | TCP_NODELAY
  | IPV6_ONLY
  | SO_REUSEPORT

type socket_int_option =
  | SO_SNDBUF
  | SO_RCVBUF
  | SO_ERROR
  | SO_TYPE
  | SO_RCVLOWAT
  | SO_SNDLOWAT

type socket_float_option = SO_RCVTIMEO | SO_SNDTIMEO

val getsockopt : file_descr -> socket_bool_option -> bool
val setsockopt : file_descr -> socket_bool_option -> bool -> unit
val getsockopt_int : file_descr -> socket_int_option -> int
val setsockopt_int : file_descr -> socket_int_option -> int -> unit
val getsockopt_float : file_descr -> socket_float_option -> float
val setsockopt_float : file_descr -> socket_float_option -> float -> unit

type host_entry = {
  h_name : string;
  h_aliases : string array;
  h_addrtype : socket_domain;
  h_addr_list : inet_addr array;
}

type protocol_entry = {
  p_name : string;
  p_aliases : string array;
  p_proto : int
}

val gethostname : unit -> string

(** The IPv4 addresses of a host. Raises [Not_found]. *)
val gethostbyname : string -> host_entry

(** Knows [ip], [icmp], [tcp] and [udp]. Raises [Not_found]. *)
val getprotobyname : string -> protocol_entry

val getprotobynumber : int -> protocol_entry
