# Maximises a sum of log-likelihood terms, one for each independent replicate, over an unbounded
# vector. `terms(theta)` returns them, with NaN or -Inf where theta is not valid.

total_of <- function(terms) {
  total <- sum(terms)
  if (is.finite(total)) total else -Inf
}

# A matrix with a row per replicate. It steps backwards where a step forwards is not valid.
finite_scores <- function(terms, theta, at, steps) {
  matrix(vapply(seq_along(theta), function(j) {
    for (step in c(1, -1) * steps[j]) {
      score <- (terms(replace(theta, j, theta[j] + step)) - at) / step
      if (all(is.finite(score))) {
        return(score)
      }
    }
    0 * at
  }, at), length(at))
}

# The change in each parameter that moves the terms by about 1, but no more than `widest`.
parameter_units <- function(terms, theta, at, widest) {
  scores <- finite_scores(terms, theta, at, 1e-6 * widest)
  centred <- if (nrow(scores) > 2) scale(scores, scale = FALSE) else scores
  pmin(1 / sqrt(colSums(centred^2)), widest)
}

maximise <- function(terms, theta, widest, tolerance, iterations) {
  last <- new.env()
  remembered <- function(theta) {
    if (!identical(theta, last$theta)) list2env(list(theta = theta, at = terms(theta)), last)
    last$at
  }
  units <- parameter_units(terms, theta, remembered(theta), widest)
  base <- total_of(last$at)
  # The offset turns nlminb's relative tolerance into an absolute one.
  found <- stats::nlminb(theta, function(theta) base - total_of(remembered(theta)) - 1e3,
    function(theta) -colSums(finite_scores(terms, theta, remembered(theta), 1e-4 * units)),
    scale = 1 / units / 10,
    control = list(rel.tol = tolerance / 1e3, iter.max = iterations, eval.max = 3 * iterations)
  )
  list(theta = found$par, iterations = found$iterations, message = found$message)
}

# The terms at theta, their `scores`, and minus the Hessian of their sum, by central differences.
curvature_at <- function(terms, theta, widest) {
  at <- terms(theta)
  steps <- parameter_units(terms, theta, at, widest) / 20
  moves <- diag(steps, length(theta))
  up <- apply(moves, 2, function(move) terms(theta + move) - at, simplify = FALSE)
  down <- apply(moves, 2, function(move) terms(theta - move) - at, simplify = FALSE)
  bend <- diag(mapply(sum, up, down), length(theta))
  pairs <- all_pairs(length(theta))
  bend[t(pairs)] <- bend[t(pairs[2:1, ])] <- vapply(seq_len(ncol(pairs)), function(k) {
    move <- rowSums(moves[, pairs[, k]])
    (sum(terms(theta + move), terms(theta - move), -2 * at) - sum(diag(bend)[pairs[, k]])) / 2
  }, 0)
  list(
    at = at, information = -bend / outer(steps, steps),
    scores = matrix(
      unlist(Map(function(u, d, step) (u - d) / (2 * step), up, down, steps)), length(at)
    )
  )
}

# The covariance of the estimate, the effective number of parameters, and the `gain` in
# log-likelihood that one more Newton step promises. The covariance is NA unless theta is a maximum.
summarise_curvature <- function(information, scores, sandwich) {
  inverse <- tryCatch(chol2inv(chol(information)), error = function(e) information * NA_real_)
  gradient <- colSums(scores)
  spread <- if (sandwich) crossprod(scores) else information
  df <- if (sandwich) sum(spread * inverse) else nrow(information)
  # A composite likelihood counts each observation many times over, and so its gains.
  gain <- sum(gradient * inverse %*% gradient) / 2 / max(df / nrow(information), 1)
  list(covariance = inverse %*% spread %*% inverse, df = df, gain = gain)
}

# Warns, too, since a fit that is only stored would otherwise hide a failure.
convergence_report <- function(gain, iterations, at_limit = character()) {
  problem <- if (length(at_limit) > 0) {
    paste(enumerate(at_limit, "`", "and"), "ran to a limit, where standard errors do not apply")
  } else if (is.na(gain)) {
    "the log-likelihood is flat or not concave at the end point, so there are no standard errors"
  } else if (gain > 0.02) {
    paste("the log-likelihood could still rise by about", signif(gain, 2))
  }
  if (!is.null(problem)) warn("The fit did not converge: ", problem, ".")
  list(converged = is.null(problem), problem = problem, gain = gain, iterations = iterations)
}
