# Likelihoods of more than two sites at a time, and the control of their Monte Carlo error.

integration_settings <- function(likelihood, settings) {
  n <- ncol(likelihood$log_z)
  points <- check_point_counts(settings$points, likelihood$order == n)
  noise <- if (is.null(settings$noise)) Inf else check_number(settings$noise, "noise", above = 0)
  visits <- integration_order(if (likelihood$simulated) likelihood$sites, n)
  seed <- if (likelihood$simulated) settings$seed else numeric(4)
  list(
    points = points, tolerance = check_number(settings$tolerance, "tolerance", min = 0),
    noise = noise * likelihood$multiplicity, adaptive = is.null(settings$points), visits = visits,
    with_exponent = likelihood$order < 10 || !likelihood$simulated, plan_length = 0L,
    seed = if (is.null(seed)) stats::runif(4) else seed,
    # Factors on the points for the probabilities, and for the exponent function.
    boost = if (is.null(settings$boost)) c(1, 1) else settings$boost
  )
}

# An order of the sites that suits the spectral estimate, and ignores the parameters.
integration_order <- function(sites, n) {
  if (is.null(sites)) {
    return(seq_len(n))
  }
  .Call(C_maximin, list(coordinates = euclidean_coordinates(sites)))
}

check_point_counts <- function(points, full) {
  if (is.null(points)) points <- if (full) c(256, 2048) else c(64, 512)
  if (length(points) != 2 || !is_whole(points) || is.unsorted(c(1, points, 1e7))) {
    abort_argument("points", "a minimum and a maximum, both from 1 to 1e7", points)
  }
  points
}

# The `terms`, the `plans`, and the two parts of the `variance` of their sum.
evaluate_tuples <- function(likelihood, model) {
  visits <- likelihood$visits
  boost <- likelihood$boost[1]
  request <- c(density_request(model, likelihood$sites, visits), likelihood$control, list(
    rows = nrow(likelihood$log_z), log_z = likelihood$log_z[, visits],
    hits = likelihood$hits[, visits], size = likelihood$order,
    tuples = match(likelihood$tuples, visits), tolerance = likelihood$tolerance / sqrt(boost),
    least = as.integer(ceiling(likelihood$points[1] * boost)),
    most = as.integer(ceiling(likelihood$points[2] * boost)), plans = likelihood[["plans"]]
  ), likelihood[c("with_exponent", "plan_length", "seed")])
  result <- .Call(C_log_likelihood, request)
  exponent <- list(sums = 0, variance = 0)
  if (!likelihood$with_exponent) {
    exponent <- estimated_exponents(request, 16 * likelihood$points[2] * likelihood$boost[2])
  }
  list(
    terms = result$terms - exponent$sums, plans = result$plans,
    variance = c(result$variance, exponent$variance)
  )
}

# For each replicate, the sum of the exponent function over its tuples. Terms that share their
# spectral functions share their error too, so each group of them gets its own.
estimated_exponents <- function(request, draws) {
  n <- request$setup$n_sites
  check_memory(24 * request$rows * length(request$tuples), "This likelihood", "Use fewer tuples")
  inverse <- matrix(exp(-t(matrix(request$log_z, ncol = n))[request$tuples, ]), request$size)
  if (request$size < n) inverse[, is.na(colSums(inverse))] <- 0
  inverse[is.na(inverse)] <- 0
  site <- matrix(request$tuples, request$size, ncol(inverse))
  used <- which(colSums(inverse) > 0)
  groups <- split(used, (seq_along(used) - 1) %/% 50)
  request$setup$geometry$tabulate <- TRUE
  estimates <- Map(function(group, number) {
    request$seed[1] <- (request$seed[1] + number / 2^31) %% 1
    .Call(C_exponent_estimate, c(request, list(
      width = request$size, site = c(site[, group]), inverse = c(inverse[, group]),
      draws = as.integer(min(ceiling(draws), 2^30)), smooth = TRUE
    )))
  }, groups, seq_along(groups))
  values <- numeric(ncol(inverse))
  values[used] <- unlist(lapply(estimates, function(estimate) estimate[, 1]))
  list(
    sums = colSums(matrix(values, ncol = request$rows)),
    variance = sum(vapply(estimates, attr, 0, "total_variance"))
  )
}

# Adds points until the error of the whole sum is small enough. The result has the `boost` it took.
evaluate_precisely <- function(likelihood, model) {
  repeat {
    result <- evaluate_likelihood(likelihood, model)
    excess <- result$variance / likelihood$noise^2
    if (!isTRUE(sum(excess) > 1) || !likelihood$adaptive) break
    boost <- pmin(likelihood$boost * ifelse(excess > 0.4, pmax(2, (excess / 0.4)^0.7), 1), 64)
    if (all(boost == likelihood$boost)) break
    likelihood$boost <- boost
  }
  # Whoever sets `points` has traded precision for time, and hears only of a gross error.
  if (isTRUE(sum(excess) > if (likelihood$adaptive) 1 else 10)) {
    warn(
      "The log-likelihood has a Monte Carlo standard error of ",
      signif(sqrt(sum(result$variance)), 2), ", above `noise`. Raise `points`."
    )
  }
  c(result, list(boost = likelihood$boost))
}

# Fixes the order and the points of each simulated probability at what suits this model, so that the
# likelihood is a smooth function near it.
with_plans <- function(likelihood, model) {
  if (!likelihood$simulated) {
    return(likelihood)
  }
  size <- likelihood$order
  blocks <- if (is.null(likelihood$hits)) 2^size else min(size, max(likelihood$hits, 1))
  length <- (blocks + likelihood$with_exponent * size) * (size + can(model, "latent"))
  bytes <- 8 * length * nrow(likelihood$log_z) * ncol(likelihood$tuples)
  check_memory(bytes, "Fixing this fit's integration rules", "Lower `order` or `max_distance`")
  likelihood$plan_length <- as.integer(length)
  likelihood$plans <- NULL
  result <- evaluate_precisely(likelihood, model)
  likelihood[c("plans", "boost", "variance")] <- result[c("plans", "boost", "variance")]
  likelihood
}

# With so many times the points, and no control of the error.
at_precision <- function(likelihood, boost) {
  likelihood[c("boost", "noise")] <- list(rep_len(boost, 2), Inf)
  likelihood
}
