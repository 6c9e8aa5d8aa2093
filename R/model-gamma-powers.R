# What fits to single events need of the families whose functions are powers of independent gamma
# variables. All are scaled Dirichlet models. This file is collated before theirs.

# The entries of a family, given the function that restates its model.
as_scaled_dirichlet <- function(restate) {
  list(
    event_estimators = c("spectral", "score", "censored"), event_model = restate,
    log_slopes = function(model, log_y) {
      model <- restate(model)
      log_mean <- lgamma(model$alpha + model$rho) - lgamma(model$alpha)
      gamma_power_slopes(log_y + log_mean, model$alpha, model$rho)
    }
  )
}

# For log values that are `rho` times the logs of gamma variables, plus one number per event.
gamma_power_slopes <- function(log_y, alpha, rho) {
  by_event <- function(x) rep(x, each = nrow(log_y))
  share <- exp(log_y / rho - by_event(apply(log_y / rho, 2, max, na.rm = TRUE)))
  share <- share / by_event(colSums(share, TRUE))
  shape <- colSums(alpha * !is.na(log_y)) + rho
  list(
    gradient = zero_at((alpha - by_event(shape) * share) / rho, is.na(log_y)),
    laplacian = -shape / rho^2 * colSums(share * (1 - share), TRUE)
  )
}
