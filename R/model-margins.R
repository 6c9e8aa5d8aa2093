#' Marginal distributions
#'
#' maxsim works on the unit Fréchet scale, \eqn{P(Z \le z) = \exp(-1 / z)}. These functions move
#' data between it and other scales:
#'
#' | `margins` | Value for unit Fréchet `z` |
#' | --- | --- |
#' | `"frechet"` | `z` |
#' | `"gumbel"` | `log(z)` |
#' | `"uniform"` | `exp(-1 / z)` |
#' | `margins_gev(loc, scale, shape)` | `loc + scale * (z^shape - 1) / shape` |
#' | a model | the value on its native scale |
#'
#' `to_frechet()` also takes `"rank"`, which estimates each column's distribution by
#' `rank / (m + 1)` from its `m` values that are not missing. Ties get their mean rank.
#'
#' @param loc,scale,shape Parameters of the generalised extreme-value distribution: each one
#'   number, or one per site. A positive `shape` is a heavy tail, and 0 is Gumbel.
#' @param names The names of the sites; by default those of the parameters. Where data or sites have
#'   names too, they are matched by these.
#' @param x,z Data, as a matrix or data frame with a column per site. A vector is one replicate if
#'   the margins differ between sites, and else a series at one site. Missing values stay missing.
#'   A value outside the support of its distribution is an error.
#' @param margins The scale to convert from or to; see the table.
#' @return `margins_gev()` returns a `maxsim_margins` object. The others return the converted
#'   vector or matrix.
#' @examples
#' celsius <- margins_gev(loc = c(29, 31), scale = 3, shape = -0.2)
#' x <- rmaxima(4, model_brown_resnick(vario_power(2)), sites = 1:2, margins = celsius)
#' z <- to_frechet(x, celsius)
#' all.equal(from_frechet(z, celsius), x)
#' to_frechet(x, "rank")
#' @export
margins_gev <- function(loc, scale, shape, names = NULL) {
  parameters <- list(
    loc = check_numbers(loc, "loc"),
    scale = check_numbers(scale, "scale", above = 0),
    shape = check_numbers(shape, "shape")
  )
  sizes <- lengths(parameters)
  if (any(sizes != 1 & sizes != max(sizes))) {
    abort(
      "`loc`, `scale` and `shape` have lengths ", enumerate(sizes, "", "and"),
      ". Give each one value, or one per site."
    )
  }
  named <- Filter(function(x) length(x) > 1 && !anyDuplicated(x), lapply(
    list(loc = loc, scale = scale, shape = shape), base::names
  ))
  if (is.null(names) && length(named) > 0) names <- named[[1]]
  if (!is.null(names) && (!is.character(names) || length(names) != max(sizes))) {
    abort_argument("names", paste("text with", count_of(max(sizes), "name")), names)
  }
  for (name in base::names(named)) {
    at <- match_names(named[[name]], list(names), name)
    if (!is.null(at)) parameters[[name]] <- parameters[[name]][at]
  }
  new_object(c(family = "gev", parameters, list(names = names)), "maxsim_margins")
}

#' @rdname margins_gev
#' @export
to_frechet <- function(x, margins) {
  convert_to_frechet(x, "x", check_data_margins(margins, "rank"))
}

convert_to_frechet <- function(x, name, margins, labels = NULL) {
  convert_data(check_data(x, name), margins, function(x) {
    if (inherits(margins, "maxsim_model")) {
      return(convert_native(x, margins, to_frechet = TRUE))
    }
    if (identical(margins, "rank")) {
      x <- uniform_ranks(x)
      margins <- "uniform"
    }
    core <- core_margins(margins, ncol(x), if (is.null(labels)) list(colnames(x)) else labels)
    switch(core$kind,
      frechet = check_support(x, x < 0, name, "unit Frechet"),
      uniform = 1 / abs(log(check_support(x, x < 0 | x > 1, name, "uniform"))),
      gev = gev_to_frechet(x, name, core)
    )
  })
}

#' @rdname margins_gev
#' @export
from_frechet <- function(z, margins) {
  margins <- check_data_margins(margins, NULL)
  convert_data(check_data(z, "z", observed = FALSE), margins, function(z) {
    check_support(z, z < 0, "z", "unit Frechet")
    if (inherits(margins, "maxsim_model")) {
      return(convert_native(z, margins, to_frechet = FALSE))
    }
    .Call(C_from_frechet, list(
      z = z, rows = nrow(z), columns = ncol(z),
      margins = core_margins(margins, ncol(z), list(colnames(z)))
    ))
  })
}

check_margins <- function(margins, also = "native") {
  known <- c("frechet", "gumbel", "uniform", also)
  if (!missing(margins) && is_choice(margins, known)) {
    return(margins)
  }
  margins <- check_object(
    margins, "margins", "maxsim_margins", paste(toString(dQuote(known, FALSE)), "or margins_gev()")
  )
  rebuild(margins, "margins", "margins_")
}

# Conversions have no model of their own, so they take one in place of "native".
check_data_margins <- function(margins, also) {
  if (missing(margins) || !inherits(margins, "maxsim_model")) {
    return(check_margins(margins, also))
  }
  model <- check_model(margins)
  if (is_max_id(model)) model else "frechet"
}

margins_size <- function(margins) {
  if (inherits(margins, "maxsim_margins")) max(lengths(margins)) else 1
}

# The margins as C reads them, with GEV parameters for each of the columns, which have `labels`.
core_margins <- function(margins, columns, labels) {
  if (identical(margins, "gumbel")) margins <- margins_gev(0, 1, 0)
  if (is.character(margins)) {
    return(list(kind = margins))
  }
  if (!margins_size(margins) %in% c(1, columns)) {
    abort(
      "`margins` has parameters for ", margins_size(margins), " sites, but there are ", columns,
      ". Give each parameter one value, or one per site."
    )
  }
  parameters <- lapply(unclass(margins)[c("loc", "scale", "shape")], rep_len, columns)
  at <- if (margins_size(margins) > 1) match_names(margins$names, labels, "margins")
  c(kind = "gev", if (is.null(at)) parameters else lapply(parameters, `[`, at))
}

# Applies `convert` to the data as a matrix, and keeps their shape and names.
convert_data <- function(x, margins, convert) {
  x[] <- convert(if (is.matrix(x)) x else if (margins_size(margins) > 1) t(x) else matrix(x))
  x
}

check_support <- function(x, outside, name, law) {
  first <- which(outside)[1]
  if (!is.na(first)) {
    abort(
      "`", name, "` is ", x[first], " at [", toString(arrayInd(first, dim(x))), "], outside the ",
      "support of its ", law, " distribution. Check the value and the margins."
    )
  }
  x
}

uniform_ranks <- function(x) {
  x[] <- .Call(C_uniform_scores, list(x = x, rows = nrow(x), columns = ncol(x)))
  x
}

gev_to_frechet <- function(x, name, gev) {
  by_column <- function(parameter) rep(parameter, each = nrow(x))
  gumbel <- (x - by_column(gev$loc)) / by_column(gev$scale)
  shape <- by_column(gev$shape)
  bent <- abs(shape) >= 1e-100
  check_support(x, bent & shape * gumbel < -1 - 1e-12, name, "GEV")
  gumbel[bent] <- log1p(pmax(shape[bent] * gumbel[bent], -1)) / shape[bent]
  exp(gumbel)
}

#' @export
format.maxsim_margins <- function(x, ...) {
  spans <- vapply(unclass(x)[c("loc", "scale", "shape")], function(parameter) {
    paste(unique(signif(range(parameter), 4)), collapse = " to ")
  }, "")
  size <- margins_size(x)
  paste0("GEV margins", if (size > 1) paste(" at", size, "sites"), ": ", format_values(spans))
}

#' @export
print.maxsim_margins <- function(x, ...) print_lines(x)
