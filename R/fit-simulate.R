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

#' Simulate events from a fit to exceedances
#'
#' Draws single events from the fitted r-Pareto process, exactly. They are on the scale of the data
#' if the fit has margins from [fit_margins()], and else on the standard Pareto scale.
#'
#' The margins describe only the values above their threshold. Below it, their tail is continued
#' down to the lowest value in the record, such as 0 mm, and stops there.
#'
#' At the fit's own sites, risk and threshold, there are `object$rate` events for each row of the
#' record. With `"max"`, more sites make more events, most of which are smaller.
#'
#' @param object The result of [fit_exceedances()].
#' @param nsim The number of events.
#' @inheritParams simulate.maxsim_fit
#' @param times The covariates of time: one row, or one per event. By default the events go through
#'   the times of the fit's own events in turn.
#' @param risk,threshold What makes an event, as for [fit_exceedances()]; by default as in the fit.
#'   At other sites, the threshold of a sum changes in proportion to their number.
#' @param margins In place of the fit's: `"pareto"`, or a result of [fit_margins()] with a
#'   `threshold`, for the same record. So a fit to ranks can give events on the data's scale too.
#' @param ... `threads` and `progress`, as for [rpareto_process()].
#' @return A `maxsim_events`. It is a [sample][simulate.maxsim_model] with an event in each row of
#'   its `values`, for [plot()][plot.maxsim_sample], `as.matrix()`, `as.data.frame()` and
#'   [to_raster()]. It also holds the `risk` and the `threshold`; its `hits` are all 1, and its
#'   `cost` has no columns.
#' @examples
#' set.seed(1)
#' stations <- data.frame(x = runif(8, 0, 50), y = runif(8, 0, 50))
#' model <- model_brown_resnick(vario_power(30))
#' rain <- pmax(rmaxima(3000, model, stations, margins = margins_gev(-4, 5, 0.1)), 0)
#' margins <- fit_margins(rain, threshold = 12, per_block = 365)
#' fit <- fit_exceedances(rain, model, stations, estimator = "pairs", margins = margins)
#' round(as.matrix(simulate(fit, 3)), 1)
#'
#' # Storms that reach the one-year level somewhere.
#' plot(simulate(fit, 2, sites = sites_grid(0:25 * 2, 0:25 * 2), threshold = 365))
#' @export
simulate.maxsim_exceedances_fit <- function(object, nsim = 1, seed = NULL, sites = object$sites,
                                            ..., newdata = NULL, times = NULL, risk = NULL,
                                            threshold = NULL, margins = object$margins) {
  fit <- check_fit(object)
  fit$margins <- check_event_margins(margins)
  n <- check_count(nsim, "nsim")
  if (!is.null(seed)) {
    restore_stream <- use_seed(check_count(seed, "seed", min = -.Machine$integer.max))
    on.exit(restore_stream())
  }
  record <- seed_record(seed)
  model <- remember_units(check_model(fit$model), fit$sites)
  places <- check_model_sites(model, sites)
  own <- identical(places$coordinates, fit$sites$coordinates)
  event <- event_to_simulate(fit, own, places, risk, threshold)
  values <- rpareto_process(n, model, places, event$risk, threshold = event$threshold, ...)
  if (own && is.null(colnames(values))) colnames(values) <- colnames(fit$x)
  margins <- "frechet"
  if (!is.character(fit$margins)) {
    if (is.null(newdata) && !own) newdata <- if (is.vector(sites)) as_sites(sites) else sites
    margins <- margins_to_simulate(fit, n, newdata, times, fit$rows)
    values <- from_frechet(values / pareto_unit(fit$margins), margins)
    values[] <- pmax(values, min(fit$margins$x, na.rm = TRUE))
  }
  events <- new_object(c(event, list(
    values = values, hits = array(1L, dim(values)), cost = data.frame(row.names = seq_len(n)),
    exact = TRUE, model = model, sites = as_shown(places), margins = margins
  )), c("maxsim_events", "maxsim_sample"))
  structure(events, seed = record)
}

event_to_simulate <- function(fit, own, sites, risk, threshold) {
  n <- count_sites(fit$model, sites)
  if (!own && is.null(risk) && is.numeric(fit$risk)) {
    abort("The fit's `risk` is one of its own sites. Give `risk` for these `sites`.")
  }
  labels <- c(site_labels(fit$model, sites), if (own) list(colnames(fit$x)))
  checked <- check_event_risk(if (is.null(risk)) fit$risk else risk, labels, n)
  if (is.null(threshold)) {
    if (!own && length(fit$threshold) > 1) {
      abort("The fit's thresholds belong to its own sites. Give `threshold` for these `sites`.")
    }
    summed <- c(checked$risk, fit$risk) == "sum"
    threshold <- fit$threshold * n^summed[1] / ncol(fit$x)^summed[2]
  }
  list(risk = if (checked$risk == "site") checked$column else checked$risk, threshold = threshold)
}

#' @export
format.maxsim_events <- function(x, ...) {
  c(
    paste(
      "Exact sample of", count_of(nrow(x$values), "event"), "at",
      format_sites(x$sites, ncol(x$values))
    ),
    paste(format_risk(x$risk, x$threshold), "on the Pareto scale"), format(x$model),
    if (is.character(x$margins)) "Margins: Pareto" else format(x$margins)
  )
}
