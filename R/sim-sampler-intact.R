# A sampler is a plain list that anyone can edit, but to validate its set-up would be to repeat it.
# So it carries a checksum of the set-up, as `seal`, and a copy of the inputs, as `origin`.

setup_checksum <- function(sampler) {
  .Call(C_fingerprint, list(content = unclass(sampler)[c("setup", "algorithm", "exact")]))
}

# In memory the copy takes no space, and no time to compare.
sampler_inputs <- function(sampler) {
  unclass(sampler)[c("model", "sites", "method", "names")]
}

check_sampler <- function(sampler) {
  sampler <- check_object(sampler, "model", "maxsim_sampler", "a sampler")
  sampler$model <- check_object(sampler$model, "model", "maxsim_model", "an intact sampler")
  if (!identical(sampler[["seal"]], setup_checksum(sampler))) {
    abort("`model` is a damaged sampler: its set-up was altered. Prepare it again.")
  }
  intact <- if (sampler$format < 3) {
    tryCatch(agrees_with_setup(sampler), error = function(e) FALSE)
  } else {
    identical(sampler[["origin"]], sampler_inputs(sampler))
  }
  if (!intact) {
    abort(
      "`model` is a sampler whose model, sites or method was changed after its set-up. Call ",
      "prepare_sampler() on the new ones."
    )
  }
  sampler
}

# Formats 1 and 2 have no `origin`, so the cheap part of their set-up is made again: the parameters,
# and the geometry of the first few sites.
agrees_with_setup <- function(sampler) {
  model <- check_model(sampler$model)
  sites <- check_model_sites(model, sampler$sites)
  setup <- sampler$setup
  if (count_sites(model, sites) != length(setup$column_site)) {
    return(FALSE)
  }
  core <- family_of(model)$core(model, sites)
  visits <- match(seq_len(setup$n_sites), setup$column_site)
  parameters <- parameters_at(core, visits)
  # The method sets `magnitude`, and a release may tabulate the margins in its own way.
  own <- grep("^(magnitude|forward_|backward_)", names(parameters), value = TRUE, invert = TRUE)
  few <- seq_len(min(setup$n_sites, 8))
  now <- geometry_at(core$geometry, visits[few], dependence_of(model), dependence_role(model))
  then <- geometry_at(setup$geometry, few, NULL, NULL)
  parts <- intersect(names(now), c("kernel", "local_range", "latent", "table"))
  lags <- lapply(list(now$coordinates, then$coordinates), function(x) if (length(x)) stats::dist(x))
  # The sites of a grid were shifted, and moved onto its cells.
  slack <- if (is.null(then$cell)) 1e-7 else 0.01
  all(
    identical(core$family, setup$family), is_near(parameters[own], setup$parameters[own]),
    is_near(now[parts], then[parts]), is_near(c(lags[[1]]), c(lags[[2]]), slack)
  )
}

is_near <- function(x, y, tolerance = 1e-7) {
  length(x) + length(y) == 0 ||
    isTRUE(all.equal(x, y, tolerance = tolerance, check.attributes = FALSE, use.names = FALSE))
}
