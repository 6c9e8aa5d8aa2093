#' Fit a model to maxima
#'
#' Maximises the full Stephenson-Tawn likelihood or a composite one; see [loglik_maxima()]. Random
#' numbers, the order of variables and the numbers of points are fixed while the optimiser runs, so
#' that it sees a smooth function. They are chosen anew once, after a first rough search.
#'
#' Standard errors come from the Hessian for a full likelihood, and from the sandwich for a
#' composite one, which needs many replicates. Likewise [AIC()] is Akaike's criterion or Takeuchi's.
#' It can compare fits to the same tuples. `anova()` tests nested full-likelihood fits by their
#' likelihood ratio.
#'
#' A fit has converged if its Hessian is negative definite, no parameter is at a limit, and a
#' further Newton step promises less than 0.02. Anything else gives a warning, and is printed with
#' the fit.
#'
#' @inheritParams loglik_maxima
#' @param model A model whose parameters are the starting values.
#' @param fixed The names of parameters in `coef(model)` to keep at their values. A `nugget`,
#'   `extension`, `beta` or `nu` of 0 is always kept; start it elsewhere to estimate it.
#' @param iterations The most steps in each of the two searches.
#' @param object,... A fit. For `anova()`, two, the smaller nested in the larger. For `simulate()`,
#'   `...` goes to [simulate()][simulate.maxsim_model].
#' @param nsim,seed As for [simulate()][simulate.maxsim_model], where `sites` defaults to the fit's.
#' @return A `maxsim_fit`, with the fitted `model` and a `convergence` report. It has the methods
#'   `coef()` (the free parameters), `vcov()`, `confint()`, `logLik()`, `nobs()`, `summary()`,
#'   [plot()][plot.maxsim_fit] and `simulate()`. A skew-t model gets the sites as its knots.
#' @inherit model_extremal_skew_t references
#' @examples
#' set.seed(1)
#' sites <- matrix(runif(16, 0, 5), 8)
#' data <- simulate(model_extremal_t(cor_powexp(3, 1.5), df = 1), 40, sites = sites)
#' start <- model_extremal_t(cor_powexp(1, 1), df = 1)
#' summary(fit_maxima(data$values, start, sites, fixed = "df"))
#'
#' free <- fit_maxima(data$values, start, sites, data$hits, fixed = "df", points = c(32, 64))
#' nested <- fit_maxima(data$values, start, sites, data$hits,
#'   fixed = c("df", "smooth"),
#'   points = c(32, 64)
#' )
#' anova(nested, free)
#' @export
fit_maxima <- function(x, model, sites = NULL, hits = NULL, order = NULL, max_distance = Inf,
                       fixed = character(), points = NULL, tolerance = 0.01, iterations = 100,
                       threads = getOption("maxsim.threads", 2L)) {
  model <- check_model(model)
  iterations <- check_count(iterations, "iterations", min = 1)
  data <- check_observations(x, model, sites, hits)
  check_frechet(data$x)
  scale <- search_scale(model, data$sites, fixed)
  likelihood <- with_plans(
    new_likelihood(data, model, order, max_distance, points, tolerance, threads), model
  )
  rough <- likelihood
  rough$request$most <- max(likelihood$request$most %/% 8L, 1L)
  terms <- fixed_terms(rough, scale, scale$start)
  first <- maximise(terms, scale$start, scale$widest, 0.05, iterations)
  restart <- scale$off_limits(first$theta)
  terms <- fixed_terms(likelihood, scale, restart)
  found <- maximise(terms, restart, scale$widest, 1e-4, iterations)
  shape <- curvature_at(terms, found$theta, scale$widest)
  full <- likelihood$request$size == ncol(data$x)
  spread <- summarise_curvature(shape$information, shape$scores, sandwich = !full)
  slopes <- scale$slopes(found$theta)
  new_object(list(
    model = with_knots(scale$model(found$theta), data$sites), estimate = scale$values(found$theta),
    covariance = outer(slopes, slopes) * spread$covariance, loglik = sum(shape$at), df = spread$df,
    convergence = convergence_report(
      spread$gain, first$iterations + found$iterations, scale$at_limit(found$theta)
    ),
    x = data$x, hits = data$hits, sites = data$sites, order = likelihood$request$size,
    tuples = length(likelihood$request$tuples) / likelihood$request$size
  ), c("maxsim_fit", "maxsim_estimate"))
}

# The terms as a smooth function, with the integration rules that suit the point `around`.
fixed_terms <- function(likelihood, scale, around) {
  first <- evaluate_likelihood(likelihood, scale$model(around))
  if (!all(is.finite(check_evaluated(first$sums)))) {
    abort("The data are impossible under the starting `model`. Start from weaker dependence.")
  }
  likelihood$request$plans <- first$plans
  function(theta) {
    if (identical(theta, around)) {
      return(first$sums)
    }
    tryCatch(evaluate_likelihood(likelihood, scale$model(theta))$sums,
      maxsim_error = function(e) first$sums * NaN
    )
  }
}

with_knots <- function(model, sites) {
  loose <- model$family == "extremal_skew_t" && is.null(model$knots)
  if (loose && !is.matrix(model$correlation)) update(model, knots = sites) else model
}

#' @rdname fit_maxima
#' @export
simulate.maxsim_fit <- function(object, nsim = 1, seed = NULL, sites = object$sites, ...) {
  simulate(check_model(object$model), nsim, seed, sites, ...)
}

#' @rdname fit_maxima
#' @export
anova.maxsim_fit <- function(object, ...) {
  fits <- list(object, ...)
  if (length(fits) != 2 || !inherits(fits[[2]], "maxsim_fit")) abort("anova() takes two fits.")
  if (any(vapply(fits, function(fit) fit$order < ncol(fit$x), NA))) {
    abort("The likelihood-ratio test needs full likelihoods. Compare composite fits by AIC().")
  }
  if (!identical(fits[[1]][c("x", "hits")], fits[[2]][c("x", "hits")])) {
    abort("The two fits are to different data, so their likelihoods cannot be compared.")
  }
  fits <- fits[order(vapply(fits, `[[`, 0, "df"))]
  df <- vapply(fits, `[[`, 0, "df")
  loglik <- vapply(fits, `[[`, 0, "loglik")
  if (df[1] == df[2]) abort("Both fits have ", df[1], " parameters, so they are not nested.")
  ratio <- 2 * diff(loglik)
  table <- data.frame(
    Parameters = df, logLik = loglik, Chisq = c(NA, ratio), Df = c(NA, diff(df)),
    "Pr(>Chisq)" = c(NA, stats::pchisq(ratio, diff(df), lower.tail = FALSE)), check.names = FALSE
  )
  structure(table, heading = "Likelihood-ratio test\n", class = c("anova", "data.frame"))
}

#' @export
format.maxsim_fit <- function(x, ...) {
  kind <- if (x$order == ncol(x$x)) {
    "full likelihood"
  } else {
    paste0("composite likelihood of order ", x$order, " (", count_of(x$tuples, "tuple"), ")")
  }
  c(
    paste0("Fit by ", kind, if (!is.null(x$hits)) " with hitting scenarios"), format(x$model),
    format_estimate(x)
  )
}
