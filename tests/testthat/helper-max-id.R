# The mean number of magnitudes above r, on the log scale, from the definitions.
log_kappa <- function(model, r) {
  if (model$family == "location_mixture") {
    return(model$alpha * ifelse(r > 0, -abs(r)^model$beta1, abs(r)^model$beta2))
  }
  beta <- model$beta
  -beta * log(r) - model$alpha * if (beta > 0) (r^beta - 1) / beta else log(r)
}

# The log of the mean number of functions above z, by R's own quadrature over W.
log_measure <- function(model, z) {
  scale <- model$family == "scale_mixture"
  log_density <- function(w) dnorm(w, log = TRUE) + log_kappa(model, if (scale) z / w else z - w)
  cuts <- sort(c(if (scale) c(0, 2^(-30:-2)) else z, seq(if (scale) 0.5 else -40, 60, by = 0.5)))
  top <- max(log_density(cuts[-1]))
  parts <- mapply(function(a, b) {
    integrate(function(w) exp(log_density(w) - top), a, b, rel.tol = 1e-11)$value
  }, cuts[-length(cuts)], cuts[-1])
  top + log(sum(parts))
}

# Native maxima straight from the definition, over the first `points` magnitudes.
defined_maxima <- function(n, model, h, points) {
  scale <- model$family == "scale_mixture"
  grid <- if (scale) exp(seq(-9, 9, by = 1e-3)) else seq(-30, 300, by = 1e-3)
  magnitude <- approxfun(pmax(log_kappa(model, grid), -1e3), grid, ties = "min", rule = 2)
  z <- matrix(-Inf, n, 2)
  time <- 0
  for (i in seq_len(points)) {
    time <- time + rexp(n)
    r <- magnitude(log(time))
    rho <- exp(-h * (1 + if (scale) r else exp(r))^model$nu)
    w <- rnorm(n)
    w <- cbind(w, rho * w + sqrt(1 - rho^2) * rnorm(n))
    z <- pmax(z, if (scale) r * w else r + w)
  }
  z
}

share_scores <- function(events, p) {
  (colMeans(events) - p) / sqrt(p * (1 - p) / nrow(events))
}
