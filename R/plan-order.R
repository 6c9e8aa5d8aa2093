check_order <- function(order) {
  known <- c("maximin", "given", "coordinate", "middle_out", "random", "adaptive")
  if (is_choice(order, known)) {
    return(order)
  }
  if (length(order) == 0 || !is_whole(order) || !setequal(order, seq_along(order))) {
    abort_argument("order", paste0(toString(dQuote(known, FALSE)), " or a permutation"), order)
  }
  as.integer(order)
}

# The distinct sites in the order of their visit. `first` maps each site to its first copy.
visiting_order <- function(rule, geometry, sites, first) {
  n <- length(first)
  if (is.numeric(rule) && length(rule) != n) {
    abort("`order` has length ", length(rule), ". Give a permutation of all ", n, " sites.")
  }
  by_coordinate <- function() do.call(order, unname(asplit(sites$coordinates, 2)))
  visits <- switch(if (is.numeric(rule)) "chosen" else rule,
    chosen = rule,
    given = seq_len(n),
    random = sample.int(n),
    coordinate = if (is.null(sites)) seq_len(n) else by_coordinate(),
    middle_out = if (is.null(geometry)) first else order(.Call(C_remoteness, geometry)),
    adaptive = ,
    maximin = if (is.null(geometry)) first else .Call(C_maximin, geometry)
  )
  unique(first[visits])
}
