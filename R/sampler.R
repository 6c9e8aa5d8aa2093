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
  geometry <- sampler$setup$geometry
  if (isTRUE(geometry$tabulate)) {
    geometry$table <- .Call(C_tabulate, c(list(geometry = geometry), control))
  }
  geometry$factor <- .Call(C_factorise, c(list(geometry = geometry), control))
  sampler$setup$geometry <- geometry
  sampler
}

# `demand` gives the replicates `n` to come, and the `bytes` of their output by its columns.
new_sampler <- function(model, sites, method, demand, control) {
  model <- check_model(model)
  method <- if (is.null(method)) default_method else check_method(method)
  sites <- check_model_sites(model, sites)
  role <- dependence_role(model)
  dependence <- model[[role]]
  geometry <- new_geometry(dependence, role, sites)
  first <- first_copies(geometry)
  geometry$tabulate <- plan_table(dependence, first, demand, control$threads)
  visits <- visiting_order(method$order, geometry, sites, first)
  geometry <- subset_geometry(geometry, visits)
  if (is.function(dependence)) {
    geometry$table <- tabulate_function(dependence, geometry$coordinates, role)
  }
  setup <- c(core_model(model), list(
    n_sites = length(visits), column_site = match(first, visits), geometry = geometry,
    steps = as.integer(min(method$steps, length(visits))), screen = method$screen
  ))
  new_object(list(
    model = model, sites = sites, method = method, names = site_names(model, sites),
    exact = setup$steps == setup$n_sites, setup = setup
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
  check_output_memory(demand, length(sampler$setup$column_site))
  sampler
}

check_model_sites <- function(model, sites) {
  dependence <- dependence_of(model)
  size <- if (is.matrix(dependence)) nrow(dependence)
  if (is.null(sites)) {
    if (is.null(size)) abort("`sites` is missing. Give the coordinates at which to use the model.")
    return(NULL)
  }
  sites <- as_sites(sites)
  if (!is.null(size) && nrow(sites$coordinates) != size) {
    abort(
      "`sites` has ", count_of(nrow(sites$coordinates), "site"), ", but the model is for ", size,
      ". Give as many, or leave `sites` out."
    )
  }
  sites
}

site_names <- function(model, sites) {
  dependence <- dependence_of(model)
  names <- rownames(sites$coordinates)
  if (is.null(names) && is.matrix(dependence)) colnames(dependence) else names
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
