#' Do the set-up once
#'
#' Orders the sites and factorises their covariance, which [rmaxima()] otherwise does at every
#' call. The result stands for `model`, `sites` and `method` together, and gives the same values
#' as they do under the same seed. It is a plain list, so it can be saved or sent to a worker.
#'
#' @inheritParams rmaxima
#' @param model A model, such as [model_brown_resnick()].
#' @return A `maxsim_sampler`. With `N` sites and a Gaussian model it takes up to `12 * N^2` bytes.
#' @examples
#' sampler <- prepare_sampler(model_schlather(cor_powexp(5)), sites_grid(1:10, 1:10))
#' sampler
#' dim(rmaxima(100, sampler))
#' @export
prepare_sampler <- function(model, sites = NULL, method = method_extremal(),
                            threads = getOption("maxsim.threads", 2L), progress = interactive()) {
  control <- new_control(threads, progress)
  on.exit(control$finish())
  sampler <- new_sampler(model, sites, method, list(n = Inf, bytes = function(columns) 0), control)
  if (!is.null(dependence_of(sampler$model))) {
    sampler$setup$geometry <- with_factor(sampler$setup$geometry, control)
  }
  sampler$format <- sampler_format(sampler$setup$geometry)
  sampler$seal <- setup_checksum(sampler)
  sampler
}

# The oldest format that has this layout: 2 brought the factor's strips, and 3 layers and points.
sampler_format <- function(geometry) {
  if (!is.null(geometry$lattice)) 3L else if (!is.null(geometry$factor)) 2L else format_version
}

with_factor <- function(geometry, control) {
  if (isTRUE(geometry$stretched) || !is.null(geometry$embedding)) {
    return(geometry)
  }
  if (geometry$tabulate) geometry$table <- .Call(C_tabulate, c(list(geometry = geometry), control))
  geometry$factor <- .Call(C_factorise, c(list(geometry = geometry), control))
  geometry
}

# Stored as `seal`. Models are validated at each use, but to validate a set-up is to repeat it.
setup_checksum <- function(sampler) {
  .Call(C_fingerprint, list(content = unclass(sampler)[c("setup", "algorithm", "exact")]))
}

new_sampler <- function(model, sites, method, demand, control) {
  model <- check_model(model)
  method <- if (is.null(method)) default_method else check_method(method)
  sites <- check_model_sites(model, sites)
  order <- .subset2(method, "order")
  if (is.null(order)) order <- "maximin"
  setup <- new_setup(model, sites, order, demand, control$threads)
  algorithm <- plan_algorithm(method, model, sites, setup)
  setup$parameters[names(algorithm$parameters)] <- algorithm$parameters
  new_object(list(
    model = model, sites = sites, method = method, names = site_names(model, sites),
    exact = algorithm$exact, setup = setup, algorithm = algorithm
  ), "maxsim_sampler")
}

# The sampler for a call that was given either a model or a prepared sampler. `method` is NULL
# unless the caller named one.
resolve_sampler <- function(model, sites, method, demand, control) {
  if (missing(model) || !inherits(model, "maxsim_sampler")) {
    return(new_sampler(model, sites, method, demand, control))
  }
  if (!is.null(sites) || !is.null(method)) {
    abort("`model` is a prepared sampler, which fixes `sites` and `method`. Leave them out.")
  }
  sampler <- check_object(model, "model", "maxsim_sampler", "a sampler")
  sampler$model <- check_object(sampler$model, "model", "maxsim_model", "an intact sampler")
  if (!identical(sampler[["seal"]], setup_checksum(sampler))) {
    abort("`model` is a damaged sampler: its set-up was altered. Prepare it again.")
  }
  check_output_memory(demand, length(sampler$setup$column_site))
  sampler
}

#' @export
format.maxsim_sampler <- function(x, ...) {
  c(
    paste(exactness(x$exact), "sampler for", format_sites(x$sites, length(x$setup$column_site))),
    format(x$model), format(x$method)
  )
}

#' @export
print.maxsim_sampler <- function(x, ...) print_lines(x)

exactness <- function(exact) {
  if (exact) "Exact" else "Approximate (not exact)"
}

format_sites <- function(sites, n) {
  if (is.null(sites)) count_of(n, "site") else format(sites)
}
