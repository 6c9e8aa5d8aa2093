#' Semivariograms and correlations
#'
#' These describe the Gaussian field \eqn{W} behind a model. maxsim always uses the
#' **semi**variogram, \eqn{\gamma(h) = \mathrm{Var}\{W(s + h) - W(s)\} / 2}{gamma(h) = Var(W(s + h)
#' - W(s)) / 2}. With `u` the distance divided by `range`, and `s` for `smooth`:
#'
#' | Function | Value | Valid `smooth` |
#' | --- | --- | --- |
#' | `vario_power()` | `u^s` | above 0, up to 2 |
#' | `cor_powexp()` | `exp(-u^s)` | above 0, up to 2 |
#' | `cor_matern()` | `2^(1 - s) * u^s * besselK(u, s) / gamma(s)` | above 0, up to 100 |
#' | `cor_cauchy()` | `(1 + u^2)^-s` | above 0 |
#' | `cor_bessel()` | `(2 / u)^s * gamma(s + 1) * besselJ(u, s)` | 0 to 100 |
#'
#' In `d` dimensions `cor_bessel()` also needs `smooth >= (d - 2) / 2`.
#'
#' `cor_varying()` is exponential with a range that changes over space (Zhong, Huser and Opitz 2022,
#' equation 8). For sites at distance `h` with ranges `a` and `b`, and `m = (a^2 + b^2) / 2`, it is
#' `a * b / m * exp(-h / sqrt(m))`. In `d > 2` dimensions the first factor is raised to `d / 2`,
#' which keeps it valid.
#'
#' @section Your own dependence:
#' A model accepts two other things in place of these objects:
#' * An R function that maps a vector of distances to a vector of values. At distance 0 a
#'   semivariogram must be 0 and a correlation 1.
#' * A symmetric matrix with a row and a column per site. `sites` can then be left out.
#'
#' One that no Gaussian field can have is refused when it is first used.
#'
#' @param range The scale of distances, above 0. For `cor_varying()`, a value per site, or a
#'   function that returns these from the matrix of coordinates.
#' @param smooth The shape parameter; see the table.
#' @param nugget A jump at distance 0. Between distinct sites a semivariogram becomes
#'   `nugget + gamma`, and a correlation `(1 - nugget) * rho`. Repeated sites count as one.
#' @param anisotropy `NULL`; or `c(ratio, angle)` for sites in the plane; or a square matrix `A`,
#'   which makes the distance the length of `A %*% lag`. With `c(ratio, angle)`, the range is
#'   `range` in the direction `angle` (radians, anticlockwise from the first axis) and
#'   `range / ratio` across it.
#' @return A `maxsim_variogram` or `maxsim_correlation` object.
#' @references Zhong, P., Huser, R. and Opitz, T. (2022). Exact simulation of max-infinitely
#'   divisible processes.
#' @examples
#' vario_power(range = 0.4, smooth = 1.5)
#' cor_matern(2, smooth = 1.5, nugget = 0.1, anisotropy = c(3, pi / 4))
#' cor_varying(function(coordinates) exp(coordinates[, 1]))
#' model_brown_resnick(function(h) log1p(h^2))
#' @name dependence
NULL

#' @rdname dependence
#' @export
vario_power <- function(range, smooth = 1, nugget = 0, anisotropy = NULL) {
  new_kernel("variogram", "power", range, nugget, anisotropy, smooth, above = 0, max = 2)
}

#' @rdname dependence
#' @export
cor_powexp <- function(range, smooth = 1, nugget = 0, anisotropy = NULL) {
  new_kernel("correlation", "powexp", range, nugget, anisotropy, smooth, above = 0, max = 2)
}

#' @rdname dependence
#' @export
cor_matern <- function(range, smooth = 0.5, nugget = 0, anisotropy = NULL) {
  new_kernel("correlation", "matern", range, nugget, anisotropy, smooth, above = 0, max = 100)
}

#' @rdname dependence
#' @export
cor_cauchy <- function(range, smooth = 1, nugget = 0, anisotropy = NULL) {
  new_kernel("correlation", "cauchy", range, nugget, anisotropy, smooth, above = 0)
}

#' @rdname dependence
#' @export
cor_bessel <- function(range, smooth = 1, nugget = 0, anisotropy = NULL) {
  new_kernel("correlation", "bessel", range, nugget, anisotropy, smooth, min = 0, max = 100)
}

#' @rdname dependence
#' @export
cor_varying <- function(range, nugget = 0, anisotropy = NULL) {
  if (missing(range) || !is.function(range)) range <- check_numbers(range, "range", above = 0)
  new_dependence("correlation", "varying", list(range = range), nugget, anisotropy)
}

# `...` holds the limits of `smooth`.
new_kernel <- function(role, family, range, nugget, anisotropy, smooth, ...) {
  shape <- list(
    range = check_number(range, "range", above = 0),
    smooth = check_number(smooth, "smooth", ...)
  )
  new_dependence(role, family, shape, nugget, anisotropy)
}

new_dependence <- function(role, family, shape, nugget, anisotropy) {
  nugget <- check_number(nugget, "nugget", min = 0, max = if (role == "correlation") 1 else Inf)
  new_object(
    c(family = family, shape, list(nugget = nugget, anisotropy = check_anisotropy(anisotropy))),
    c(paste0("maxsim_", role), "maxsim_dependence")
  )
}

check_anisotropy <- function(x) {
  if (is.null(x)) {
    return(NULL)
  }
  values <- check_numbers(x, "anisotropy")
  if (is.matrix(x) && nrow(x) == ncol(x)) {
    return(matrix(values, nrow(x)))
  }
  if (length(x) != 2) abort_argument("anisotropy", "c(ratio, angle) or a square matrix", x)
  if (setequal(names(x), c("ratio", "angle"))) values <- x[c("ratio", "angle")]
  c(ratio = check_number(values[[1]], "ratio", above = 0), angle = values[[2]])
}

dependence_prefix <- c(variogram = "vario_", correlation = "cor_")

# `role` is "variogram" or "correlation", which is also the name of the model's argument.
check_dependence <- function(x, role) {
  if (!missing(x) && is.function(x)) {
    if (identical(environment(x), namespace)) {
      abort("`", role, "` is a constructor of maxsim. Call it with its parameters.")
    }
    return(x)
  }
  if (!missing(x) && (is.matrix(x) || inherits(x, "dist"))) {
    return(check_dependence_matrix(as.matrix(x), role))
  }
  example <- c(variogram = "vario_power(1)", correlation = "cor_powexp(1)")[[role]]
  x <- check_object(x, role, paste0("maxsim_", role), paste0(
    "a ", role, " such as ", example, ", a function of distance or a matrix"
  ))
  rebuild(x, role, dependence_prefix[[role]])
}

# The parameters that are numbers. A nugget of 0 counts as absent.
dependence_coef <- function(x) {
  if (!inherits(x, "maxsim_dependence")) {
    return(NULL)
  }
  c(
    range = if (x$family != "varying") x$range, smooth = x[["smooth"]],
    nugget = if (x$nugget > 0) x$nugget, if (!is.matrix(x$anisotropy)) x$anisotropy
  )
}

dependence_arguments <- function(x) {
  if (!inherits(x, "maxsim_dependence")) {
    return(character())
  }
  c(setdiff(names(x), c("family", "format")), if (!is.matrix(x$anisotropy)) c("ratio", "angle"))
}

update_dependence <- function(x, role, changes) {
  turned <- intersect(names(changes), c("ratio", "angle"))
  if (length(turned) > 0) {
    if (is.null(x$anisotropy)) x$anisotropy <- c(ratio = 1, angle = 0)
    for (name in turned) x$anisotropy[[name]] <- check_number(changes[[name]], name)
  }
  rebuild(x, role, dependence_prefix[[role]], changes[setdiff(names(changes), turned)])
}

format_dependence <- function(x, role) {
  noun <- c(variogram = "semivariogram", correlation = "correlation")[[role]]
  if (is.function(x)) {
    return(paste(noun, "given as a function of distance"))
  }
  if (is.matrix(x)) {
    return(paste(noun, "given as a matrix for", count_of(nrow(x), "site")))
  }
  label <- c(
    power = "power", powexp = "powered exponential", matern = "Matern", cauchy = "Cauchy",
    bessel = "Bessel", varying = "varying-range exponential"
  )[[x$family]]
  values <- dependence_coef(x)
  paste0(
    label, " ", noun, if (length(values) > 0) paste0(": ", format_values(values)),
    if (is.matrix(x$anisotropy)) ", with an anisotropy matrix"
  )
}

#' @export
format.maxsim_dependence <- function(x, ...) {
  format_dependence(x, if (inherits(x, "maxsim_variogram")) "variogram" else "correlation")
}

#' @export
print.maxsim_dependence <- function(x, ...) print_lines(x)
