#' Simulate from a fit
#'
#' Draws maxima from the fitted model: on the scale of the data if the fit has GEV margins, and else
#' on the unit Fréchet scale.
#'
#' @param object The result of [fit_maxima()].
#' @inheritParams simulate.maxsim_model
#' @param sites The [sites]; by default those of the fit. They are converted to the fit's reference
#'   system where they have another.
#' @param newdata The covariates of the margins at other `sites`, as for
#'   [predict()][predict.maxsim_margins_fit]. By default they are the attributes, layers and
#'   coordinates of `sites`.
#' @param times The covariates of time: one row, or one per replicate. By default the replicates go
#'   through the fit's own times in turn.
#' @param ... Passed to [simulate()][simulate.maxsim_model]. `margins` here replaces the fit's.
#' @return A `maxsim_sample`; see [simulate()][simulate.maxsim_model].
#' @examples
#' set.seed(1)
#' stations <- data.frame(x = runif(12, 0, 100), y = runif(12, 0, 100))
#' model <- model_brown_resnick(vario_power(30))
#' rain <- rmaxima(50, model, stations, margins = margins_gev(30 + 0.1 * stations$x, 8, 0.1))
#' fit <- fit_maxima(rain, model, stations, margins = fit_margins(rain, stations, ~x))
#' plot(simulate(fit, 2, sites = sites_grid(0:40 * 2.5, 0:40 * 2.5)))
#' @export
simulate.maxsim_fit <- function(object, nsim = 1, seed = NULL, sites = object$sites, ...,
                                newdata = NULL, times = NULL) {
  fit <- check_fit(object)
  model <- remember_units(check_model(fit$model), fit$sites)
  if (is.character(fit[["margins"]]) || is.null(fit[["margins"]]) || "margins" %in% ...names()) {
    return(simulate(model, nsim, seed, sites, ...))
  }
  own <- identical(check_model_sites(model, sites)$coordinates, fit$sites$coordinates)
  if (is.null(newdata) && !own) newdata <- if (is.vector(sites)) as_sites(sites) else sites
  margins <- margins_to_simulate(fit, check_count(nsim, "nsim"), newdata, times)
  simulate(model, nsim, seed, sites, margins = margins, ...)
}

# By default the draws take the times of these `rows` of the data.
margins_to_simulate <- function(fit, n, newdata, times, rows = TRUE) {
  margins <- fit$margins
  if (inherits(margins, "maxsim_margins_fit")) {
    at <- place_in_margins(fit$arguments$x, margins)
    if (is.null(times)) times <- take_rows(margins$times, rep_len(at$rows[rows], max(n, 1)))
    margins <- predict(margins, newdata, times)
    return(if (is.null(newdata)) margins_at(margins, at$columns) else margins)
  }
  if (!is.null(newdata) && margins_size(margins) > 1) {
    abort("The fit's margins belong to its own sites. Give `margins` for these `sites`.")
  }
  rows <- rep_len(seq_len(margins_rows(margins)), max(n, 1))
  labels <- c(site_labels(fit$model, fit$sites), list(colnames(fit$x)))
  columns <- if (margins_size(margins) > 1) match_names(margins$names, labels, "margins")
  margins_at(margins, if (is.null(columns)) TRUE else columns, rows)
}
