#' Fit GEV margins
#'
#' Fits generalised extreme-value margins whose location, log scale and shape are linear in
#' covariates of the sites. It maximises the likelihood as if the sites were independent. The
#' sandwich standard errors allow for their dependence, and [AIC()] is Takeuchi's criterion.
#'
#' The search runs on orthogonal combinations of the covariates, so raw longitudes and latitudes
#' need no centring.
#'
#' @param x Maxima on their own scale: a matrix or data frame with a row per replicate and a column
#'   per site. It may have missing values.
#' @param data A data frame of covariates with a row per site; `NULL` if the formulas need none.
#'   Spatial [sites] give their attributes, and their coordinates as `lon` and `lat` or `x` and `y`.
#' @param loc,scale,shape One-sided formulas. That of `scale` is for its logarithm.
#' @param object A fit.
#' @param newdata Covariates at other sites; by default those of the fit.
#' @param ... Unused.
#' @return A `maxsim_margins_fit`, with `coef()`, `vcov()`, `confint()`, `logLik()` and `summary()`.
#'   `predict()` returns [margins_gev()], for [to_frechet()] and [rmaxima()].
#' @examples
#' set.seed(1)
#' stations <- data.frame(lat = seq(50, 53, length.out = 10))
#' truth <- margins_gev(80 - stations$lat, scale = 3, shape = -0.2)
#' x <- rmaxima(60, model_brown_resnick(vario_power(5)), stations, margins = truth)
#' fit <- fit_margins(x, stations, loc = ~lat)
#' summary(fit)
#' predict(fit, data.frame(lat = 51))
#' @export
fit_margins <- function(x, data = NULL, loc = ~1, scale = ~1, shape = ~1) {
  x <- as.matrix(check_data(x, "x"))
  if (any(is.infinite(x))) abort("`x` has infinite values. Set them to NA.")
  if (sum(!is.na(x)) < 5 || !isTRUE(stats::sd(x, na.rm = TRUE) > 0)) {
    abort("`x` must hold at least 5 values, not all equal.")
  }
  data <- check_covariates(data, x)
  formulas <- list(loc = loc, scale = scale, shape = shape)
  designs <- Map(new_design, formulas, names(formulas), list(data), list(colSums(!is.na(x)) > 0))
  part <- rep(1:3, vapply(designs, function(design) ncol(design$basis), 0))
  at_sites <- function(theta) lapply(1:3, function(k) drop(designs[[k]]$basis %*% theta[part == k]))
  terms <- function(theta) rowSums(gev_log_density(x, at_sites(theta)))

  # Gumbel margins have no end point, so every value is possible under them.
  spread <- stats::sd(x - rep(colMeans(x, na.rm = TRUE), each = nrow(x)), na.rm = TRUE)
  if (!isTRUE(spread > 0)) spread <- stats::sd(x, na.rm = TRUE)
  centres <- colMeans(x, na.rm = TRUE)
  guesses <- list(replace(centres, is.na(centres), 0) - 0.45 * spread, log(0.78 * spread), 0)
  theta <- unlist(
    Map(function(design, guess) colMeans(design$basis * design$used * guess), designs, guesses)
  )
  widest <- c(spread, 1, 0.3)[part]
  first <- maximise(terms, unname(theta), widest, 1e-2, 500)
  found <- maximise(terms, first$theta, widest, 1e-7, 500)
  curvature <- curvature_at(terms, found$theta, widest)
  sandwich <- ncol(x) > 1 && nrow(x) > length(theta)
  summary <- summarise_curvature(curvature$information, curvature$scores, sandwich)

  back <- matrix(0, length(theta), length(theta))
  for (k in 1:3) back[part == k, part == k] <- designs[[k]]$to_coefficients
  labels <- unlist(lapply(designs, function(design) design$labels), use.names = FALSE)
  new_object(list(
    estimate = stats::setNames(drop(back %*% found$theta), labels),
    covariance = back %*% summary$covariance %*% t(back), loglik = sum(curvature$at),
    df = summary$df,
    convergence = convergence_report(summary$gain, first$iterations + found$iterations),
    x = x, data = data, part = part, recipes = lapply(designs, `[[`, "recipe")
  ), c("maxsim_margins_fit", "maxsim_estimate"))
}

# 0 where x is missing. Below a shape of -1 the likelihood has no maximum, so that is ruled out.
gev_log_density <- function(x, parameters) {
  by_cell <- lapply(parameters, rep, each = nrow(x))
  standard <- (x - by_cell[[1]]) / exp(by_cell[[2]])
  shape <- by_cell[[3]]
  gumbel <- ifelse(abs(shape) < 1e-100, standard, log1p(pmax(shape * standard, -1)) / shape)
  density <- -by_cell[[2]] - (1 + shape) * gumbel - exp(-gumbel) + ifelse(shape > -1, 0, NaN)
  replace(matrix(density, nrow(x)), is.na(x), 0)
}

#' @rdname fit_margins
#' @export
predict.maxsim_margins_fit <- function(object, newdata = object$data, ...) {
  check_no_dots(...)
  labels <- if (missing(newdata)) list(colnames(object$x))
  newdata <- covariate_frame(newdata, "newdata")
  if (is.null(labels)) labels <- c(row_labels(newdata), list(NULL))
  known <- vapply(labels, function(label) sum(!is.na(positions_in(label, colnames(object$x)))), 0)
  values <- Map(function(recipe, name, k) {
    unname(
      drop(covariate_matrix(recipe, name, newdata)$matrix %*% object$estimate[object$part == k])
    )
  }, object$recipes, names(object$recipes), 1:3)
  margins_gev(values$loc, exp(values$scale), values$shape, labels[[which.max(known)]])
}

#' @export
format.maxsim_margins_fit <- function(x, ...) {
  c(paste("Fit of GEV margins:", format_values(x$estimate)), format_estimate(x))
}
