# From the maximum of an objective to the fields that every fit has.

# `found` is the result of maximise(). `influence` has a row for each replicate: its part in the
# error of the estimate.
summarise_maximum <- function(objective, found) {
  p <- length(objective$free)
  determined <- is_determined(objective, found)
  shape <- found$shape
  # Where it can, the covariance lets a parameter at its limit vary too.
  used <- !shape$held | (determined && is_definite(shape$information, 1e-4))
  inverse <- matrix(if (determined) 0 else NA_real_, p, p)
  if (determined && any(used)) inverse[used, used] <- chol2inv(chol(shape$information[used, used]))
  sandwich <- objective$composite || objective$carried
  scores <- centred_scores(shape$scores)
  if (sandwich && !has_sandwich(objective$replicates, p)) scores[] <- NA
  jacobian <- search_jacobian(objective, found$search, found$point$theta)
  influence <- scores %*% inverse %*% t(jacobian)
  inverse_information <- jacobian %*% inverse %*% t(jacobian)
  covariance <- if (sandwich) crossprod(influence) else inverse_information
  boundary <- intersect(objective$free, unlist(found$search$bounds[shape$held]))
  covariance[boundary, ] <- covariance[, boundary] <- NA
  list(
    estimate = found$values[objective$free], covariance = unname(covariance),
    loglik = found$point$total, df = if (sandwich) sum(crossprod(scores) * inverse) else p,
    convergence = convergence_report(objective, found, determined, boundary),
    inverse_information = unname(inverse_information), influence = unname(influence),
    replicates = objective$replicates, sandwich = sandwich
  )
}

# On the boundary, scores do not sum to 0. A row without data keeps its score of 0.
centred_scores <- function(scores) {
  seen <- rowSums(scores != 0) > 0
  scores - outer(seen, colSums(scores) / max(sum(seen), 1))
}

has_sandwich <- function(replicates, parameters) {
  replicates > max(parameters, 4)
}

convergence_report <- function(objective, found, determined, boundary) {
  gain <- found$gain
  problem <- if (isTRUE(gain > objective$tolerance[2])) {
    paste("the log-likelihood could still rise by about", signif(gain, 2))
  } else if (!determined) {
    "the log-likelihood is flat or not concave at the end point, so there are no standard errors"
  }
  list(
    converged = is.null(problem), problem = problem, gain = gain, iterations = found$iterations,
    boundary = boundary
  )
}

# What a fit's standard errors are worth, if that is little.
sandwich_caveat <- function(fit) {
  p <- length(fit$estimate)
  counts <- paste(count_of(fit$replicates, "replicate"), "for", count_of(p, "parameter"))
  cure <- "Use confint(fit, method = \"bootstrap\")."
  if (!fit$sandwich) {
    NULL
  } else if (!has_sandwich(fit$replicates, p)) {
    paste0("The standard errors are NA: a sandwich cannot be estimated from ", counts, ". ", cure)
  } else if (fit$replicates < max(5 * p, 10)) {
    paste0("With only ", counts, ", the sandwich standard errors are likely too small. ", cure)
  }
}

# Warns, since a fit that is only stored would otherwise hide a failure.
new_estimate <- function(fields, class) {
  fit <- new_object(fields, c(class, "maxsim_estimate"), newer_formats[["maxsim_estimate"]])
  if (!fit$convergence$converged) warn("The fit did not converge: ", fit$convergence$problem, ".")
  for (caveat in fit_caveats(fit)) warn(caveat)
  fit
}

fit_caveats <- function(fit) {
  c(sandwich_caveat(fit), fit$caveats)
}

# The quantile for an interval of this level. A sandwich is itself an estimate from the replicates,
# and a low one, so it takes Student's quantile and the usual correction for the fitted parameters.
interval_quantile <- function(fit, level) {
  tail <- (1 + level) / 2
  left <- residual_df(fit)
  if (left == Inf) stats::qnorm(tail) else stats::qt(tail, left) * sqrt(fit$replicates / left)
}

residual_df <- function(fit) {
  if (fit$sandwich) max(fit$replicates - length(fit$estimate), 1) else Inf
}
