# Matching data to sites by name.

# V1, V2, ... and the like, which R makes up.
is_numbering <- function(names) {
  identical(sub("^(V|X|[.]{3})", "", names), as.character(seq_along(names)))
}

# For each site, its position among the names `given`; NULL if they go by position. `labels` lists
# each set of names that the sites have. With `some`, a site may be absent, and gets NA.
match_names <- function(given, labels, name, some = FALSE) {
  labels <- labels[lengths(labels) > 0]
  if (any(length(labels) == 0, is.null(given), !nzchar(given))) {
    return(NULL)
  }
  found <- lapply(labels, positions_in, given)
  best <- which.max(vapply(found, function(at) sum(!is.na(at)), 0))
  at <- found[[best]]
  if (all(seq_along(given) %in% at) && (some || !anyNA(at))) {
    return(at)
  }
  if (!is_numbering(given) && !is_numbering(labels[[best]])) {
    report_mismatch(given, labels[[best]], at, name)
  }
  NULL
}

# read.csv() turns a heading such as "240" into "X240".
positions_in <- function(wanted, given) {
  if (identical(wanted, given)) {
    return(seq_along(given))
  }
  at <- match(wanted, given)
  if (anyNA(at)) match(make.names(wanted), make.names(given)) else at
}

report_mismatch <- function(given, wanted, at, name) {
  some <- function(names) paste0(enumerate(utils::head(names, 3), "`", "and"), more_than(names, 3))
  if (!all(is.na(at))) {
    strangers <- given[setdiff(seq_along(given), at)]
    abort(
      "The names in `", name, "` do not match the sites.",
      if (length(strangers) > 0) paste0(" No site is left for ", some(strangers), "."),
      if (anyNA(at)) paste0(" It lacks ", some(wanted[is.na(at)]), "."),
      " Correct the names, or drop them with unname() to match by position."
    )
  }
  # Numbers may just be the rows that a subset was taken from.
  numbered <- all(looks_numeric(wanted)) || all(looks_numeric(given))
  if (length(given) == length(wanted) && !numbered) {
    warn(
      "`", name, "` (", some(given), ") and the sites (", some(wanted),
      ") have no name in common, ",
      "so they are matched by position. Use unname() if that is right."
    )
  }
}

more_than <- function(x, shown) {
  if (length(x) > shown) paste0(" with ", length(x) - shown, " more")
}

# The columns of `x` in the order of the sites, under their own names.
in_site_order <- function(x, labels, name, some = FALSE) {
  at <- match_names(colnames(x), labels, name, some)
  if (is.null(at) || identical(at, seq_len(ncol(x)))) x else x[, at, drop = FALSE]
}
