(** Open this to have the labelled modules under the plain names. *)

(** [ArrayLabels]. *)
module Array = ArrayLabels

(** [BytesLabels]. *)
module Bytes = BytesLabels

(** [ListLabels]. *)
module List = ListLabels

(** [StringLabels]. *)
module String = StringLabels
