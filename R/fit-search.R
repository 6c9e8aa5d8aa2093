# The free parameters of a model as an unbounded vector: the logit of those with two limits, the
# logarithm of those with one, and the others as they are. Fixing a parameter just leaves it out.
search_scale <- function(model, sites, fixed) {
  start <- free_parameters(model, fixed)
  upper <- vapply(names(start), upper_limit, 0, model)
  positive <- !is.na(upper)
  bounded <- is.finite(upper)
  # A start on a limit moves just inside.
  share <- start[bounded] / upper[bounded]
  share[share == 1] <- 0.9
  theta <- replace(start, positive, log(start[positive]))
  theta[bounded] <- stats::qlogis(share)
  values <- function(theta) {
    values <- replace(theta, positive, exp(theta[positive]))
    replace(values, bounded, upper[bounded] * stats::plogis(theta[bounded]))
  }
  list(
    start = theta, values = values,
    widest = ifelse(positive, 1, linear_unit(names(start), model, sites)),
    model = function(theta) do.call(update, c(list(model), values(theta))),
    slopes = function(theta) {
      slopes <- replace(values(theta), !positive, 1)
      replace(slopes, bounded, upper[bounded] * stats::dlogis(theta[bounded]))
    },
    # Near a limit the logit is so flat that a search would never leave it.
    off_limits = function(theta) replace(theta, bounded, pmin(pmax(theta[bounded], -4), 4)),
    at_limit = function(theta) names(theta)[bounded & abs(theta) > 9]
  )
}

free_parameters <- function(model, fixed) {
  all <- coef(model)
  absent <- c("nugget", "extension", "beta", "nu")
  unknown <- setdiff(fixed, c(names(all), "nugget"))
  if (!is.null(fixed) && !is.character(fixed) || length(unknown) > 0) {
    wanted <- paste("names among", enumerate(utils::head(names(all), 12)))
    abort_argument("fixed", wanted, unknown[1])
  }
  free <- all[!names(all) %in% fixed & !(names(all) %in% absent & all == 0)]
  if (length(free) == 0) abort("`model` has no free parameter to fit. Shorten `fixed`.")
  free
}

# NA for a parameter of either sign, and Inf for one that is only positive.
upper_limit <- function(name, model) {
  if (grepl("^(angle|extension|slant[0-9]*)$|^sigma([0-9]+)_(?!\\2$)", name, perl = TRUE)) {
    return(NA_real_)
  }
  switch(name,
    smooth = if (dependence_of(model)$family %in% c("power", "powexp")) 2 else Inf,
    nugget = if (dependence_role(model) == "correlation") 1 else Inf,
    dep = 1,
    beta2 = 2,
    Inf
  )
}

# A large change in a parameter of either sign, whose units may be those of the coordinates.
linear_unit <- function(names, model, sites) {
  unit <- rep(1, length(names))
  if (model$family == "smith") unit[] <- max(model$sigma)
  if (inherits(model[["slant"]], "maxsim_slant")) {
    size <- apply(abs((if (is.null(model$knots)) sites else model$knots)$coordinates), 2, max)
    slope <- match(names, paste0("slant", seq_along(size)))
    unit[!is.na(slope)] <- 1 / pmax(size[slope[!is.na(slope)]], 1e-100)
  }
  unit
}
