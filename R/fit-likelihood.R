#' Densities and log-likelihoods
#'
#' With `hits`, a replicate contributes the joint density of its maxima and its partition
#' (Stephenson and Tawn): \eqn{\exp\{-V(z)\} \prod_B \{-V_B(z)\}}{exp(-V(z)) prod_B -V_B(z)}, where
#' \eqn{V_B} is the derivative of the exponent function in the sites of block \eqn{B}. Without, it
#' contributes the sum of that over all partitions, which is feasible for up to 12 sites.
#'
#' A composite likelihood adds the log densities of all tuples of `order` sites within
#' `max_distance` of each other. A missing value drops that site, and so its tuples, from that
#' replicate.
#'
#' The Brown-Resnick, geometric Gaussian, extremal-t, Schlather, skew-t and logistic models have
#' densities of any order. Smith's and the max-id models have those of pairs.
#'
#' Normal and Student probabilities in up to two dimensions come from quadrature. That covers pairs,
#' and triples except for skew-t. Larger ones come from randomised quasi-Monte Carlo with minimax
#' tilting, and make the result depend a little on the seed. From 10 sites on, \eqn{V} is estimated
#' from 16 spectral functions for each of the most `points`, shared by all replicates.
#'
#' @inheritParams rmaxima
#' @param x Unit Fréchet maxima: a matrix with a row per replicate and a column per site, or a
#'   vector for one replicate. [to_frechet()] converts other margins.
#' @param model A model.
#' @param hits `NULL`, or the hitting scenarios, in the shape of `x`: within a row, sites have the
#'   same label if one event gave their maxima. See [hits_from_dates()].
#' @param log Whether to return the logarithm.
#' @param order The size of the tuples. The default is all sites with `hits`, and else 2.
#' @param max_distance The largest distance within a tuple, ignoring any anisotropy.
#' @param points The least and the most points for one probability. The default is `c(2048, 32768)`
#'   for a density, `c(256, 2048)` for a full likelihood and `c(64, 512)` for a composite one.
#' @param tolerance The standard error of a log probability at which to stop adding points.
#' @return `dmaxima()` returns a value per replicate, and `loglik_maxima()` one number.
#' @inherit model_extremal_skew_t references
#' @seealso [fit_maxima()]
#' @examples
#' model <- model_extremal_t(cor_powexp(3), df = 2)
#' dmaxima(c(1.3, 0.8), model, sites = 0:1)
#' sample <- simulate(model, 20, seed = 1, sites = 1:8)
#' loglik_maxima(sample$values, model, 1:8, sample$hits)
#' loglik_maxima(sample$values, model, 1:8, order = 3, max_distance = 3)
#' @export
dmaxima <- function(x, model, sites = NULL, hits = NULL, log = FALSE, points = NULL,
                    tolerance = 1e-3, threads = getOption("maxsim.threads", 2L)) {
  log <- check_flag(log, "log")
  model <- check_model(model)
  data <- check_observations(x, model, sites, hits)
  if (is.null(points)) points <- c(2048, 32768)
  # The density vanishes at both ends of the support.
  outside <- rowSums(data$x == 0 | data$x == Inf, na.rm = TRUE) > 0
  data$x[outside, ] <- NA
  likelihood <- new_likelihood(data, model, ncol(data$x), Inf, points, tolerance, threads)
  value <- replace(check_evaluated(evaluate_likelihood(likelihood, model)$sums), outside, -Inf)
  if (log) value else exp(value)
}

#' @rdname dmaxima
#' @export
loglik_maxima <- function(x, model, sites = NULL, hits = NULL, order = NULL, max_distance = Inf,
                          points = NULL, tolerance = 0.01,
                          threads = getOption("maxsim.threads", 2L)) {
  model <- check_model(model)
  data <- check_observations(x, model, sites, hits)
  check_frechet(data$x)
  likelihood <- new_likelihood(data, model, order, max_distance, points, tolerance, threads)
  sum(check_evaluated(evaluate_likelihood(likelihood, model)$sums))
}

check_evaluated <- function(sums) {
  if (anyNA(sums)) {
    abort(
      "The model has no density at replicate ", which(is.na(sums))[1], ": its covariance there is ",
      "singular or invalid. Lower `smooth`, or add a nugget."
    )
  }
  sums
}

# All that stays the same from one evaluation to the next, random numbers included.
new_likelihood <- function(data, model, order, max_distance, points, tolerance, threads) {
  n <- ncol(data$x)
  if (is.null(order)) order <- if (is.null(data$hits)) min(n, 2) else n
  order <- check_count(order, "order", min = 1, max = n)
  check_density(model, order, !is.null(data$hits))
  if (is.null(points)) points <- if (order == n) c(256, 2048) else c(64, 512)
  if (length(points) != 2 || !is_whole(points) || is.unsorted(c(1, points, 1e7))) {
    abort_argument("points", "the least and the most, both from 1 to 1e7", points)
  }
  tuples <- choose_tuples(data$sites, n, order, max_distance, nrow(data$x))
  # Columns are visited in an order that suits the spectral estimate, and ignores the parameters.
  visits <- seq_len(n)
  if (!is.null(data$sites)) {
    visits <- .Call(C_maximin, list(coordinates = euclidean_coordinates(data$sites)))
  }
  list(sites = data$sites, visits = visits, request = c(new_control(threads, FALSE), list(
    rows = nrow(data$x), log_z = log(t(data$x)[visits, ]),
    hits = if (!is.null(data$hits)) t(data$hits)[visits, ], size = order,
    tuples = match(tuples, visits), with_exponent = order < 10 || model$family == "logistic",
    least = as.integer(points[1]), most = as.integer(points[2]), plan_length = 0L,
    tolerance = check_number(tolerance, "tolerance", min = 0), seed = stats::runif(4)
  )))
}

check_density <- function(model, order, with_hits) {
  family <- family_of(model)
  if (is.null(family$density)) {
    abort("maxsim has no density for a ", family$label, " model. ?dmaxima lists those it has.")
  }
  if (order > family$density) {
    abort(
      "A ", family$label, " model has densities for pairs, not for ", order, " sites. Use order 2."
    )
  }
  if (!with_hits && order > 12) {
    # Dobinski's formula.
    terms <- order * log(1:(10 * order)) - lgamma(2:(10 * order + 1)) - 1
    digits <- (max(terms) + log(sum(exp(terms - max(terms))))) / log(10)
    abort(
      "The density of ", order, " sites is a sum over ", signif(10^(digits %% 1), 3), "e+",
      floor(digits), " partitions, too many. Give `hits`, or use an `order` of at most 12."
    )
  }
}

choose_tuples <- function(sites, n, order, max_distance, rows) {
  if (!identical(max_distance, Inf)) {
    max_distance <- check_number(max_distance, "max_distance", min = 0)
    if (is.null(sites)) abort("`max_distance` needs coordinates. Give `sites`.")
  }
  most <- as.integer(min(2e6, 1e7 / order, 1e9 / max(rows, 1)))
  too_many <- function(count) {
    abort(
      "`order` = ", order, " makes ", count, " tuples, above the limit of ",
      format(most, big.mark = ","), ". Lower `order` or `max_distance`."
    )
  }
  if (max_distance == Inf && choose(n, order) > most) {
    too_many(format(choose(n, order), big.mark = ","))
  }
  if (max_distance == Inf && order == n) {
    return(seq_len(n))
  }
  tuples <- .Call(C_close_tuples, list(
    coordinates = if (is.null(sites)) matrix(0, n) else euclidean_coordinates(sites),
    separation = max_distance^2 * (1 + 1e-12), size = order, most = most + 1L
  ))
  if (length(tuples) > most * order) too_many(paste("at least", format(most + 1, big.mark = ",")))
  if (length(tuples) == 0) {
    abort(
      "No ", order, " sites lie within `max_distance` = ", max_distance, " of each other. Raise it."
    )
  }
  tuples
}

# Makes room for the order and the points of each simulated probability, to be kept for later.
with_plans <- function(likelihood, model) {
  request <- likelihood$request
  size <- request$size
  dimension <- size - 1 + (model$family == "extremal_skew_t")
  if (dimension > 2 && !is.null(dependence_of(model))) {
    blocks <- if (is.null(request$hits)) 2^size else min(size, max(request$hits, 1))
    length <- (blocks + request$with_exponent * size) * (dimension + 1)
    bytes <- 8 * length * request$rows * length(request$tuples) / size
    check_memory(bytes, "Fixing this fit's integration rules", "Lower `order` or `max_distance`")
    likelihood$request$plan_length <- as.integer(length)
  }
  likelihood
}

# The `sums` for each replicate, NaN where there is no density, and the `plans`.
evaluate_likelihood <- function(likelihood, model) {
  request <- likelihood$request
  sites <- likelihood$sites
  demand <- if (!request$with_exponent) list(n = Inf, bytes = function(columns) 0)
  check_table_memory(request$size, copies = 5 * request$threads)
  request$setup <- new_setup(
    model, sites, likelihood$visits, demand, request$threads,
    core = density_core(model, sites)
  )
  copy <- anyDuplicated(request$setup$column_site)
  if (copy > 0) {
    abort(
      "Sites ", match(request$setup$column_site[copy], request$setup$column_site), " and ", copy,
      " are the same, so the maxima have no density. Keep one of them."
    )
  }
  request$callbacks <- model_callbacks(model, sites)
  result <- .Call(C_log_likelihood, request)
  if (!request$with_exponent) result$sums <- result$sums - estimated_exponents(request)
  result
}

# For each replicate, the sum of the exponent function over its tuples.
estimated_exponents <- function(request) {
  n <- request$setup$n_sites
  check_memory(600 * request$rows * length(request$tuples), "This likelihood", "Use fewer tuples")
  inverse <- matrix(exp(-matrix(request$log_z, n)[request$tuples, ]), request$size)
  if (request$size < n) inverse[, is.na(colSums(inverse))] <- 0
  inverse[is.na(inverse)] <- 0
  values <- numeric(ncol(inverse))
  used <- colSums(inverse) > 0
  if (any(used)) {
    values[used] <- .Call(C_exponent_estimate, c(request, list(
      width = request$size, site = c(matrix(request$tuples, request$size, ncol(inverse))[, used]),
      inverse = c(inverse[, used]), draws = 16L * request$most, smooth = TRUE
    )))[, 1]
  }
  colSums(matrix(values, ncol = request$rows))
}
