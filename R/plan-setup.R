# A setup is a model at its distinct sites, in the order of their visit, as C reads it.
#
# `demand` gives the replicates `n` to come, and the `bytes` of their output by its columns; it is
# NULL if no function will be drawn. A Gaussian field is set up at the `wanted` columns only. The
# `leading` columns are visited first.
new_setup <- function(model, sites, order, demand, threads, wanted = TRUE, leading = NULL,
                      core = family_of(model)$core(model, sites)) {
  role <- dependence_role(model)
  if (!is.null(role) && !is.null(demand)) check_room_for_grid(NROW(sites$coordinates), threads)
  geometry <- core$geometry
  first <- if (is.null(geometry)) seq_len(count_sites(model, sites)) else first_copies(geometry)
  kept <- if (is.null(role)) first else first[wanted]
  if (is.null(role)) {
    if (!is.null(demand)) check_output_memory(demand, length(first))
  } else {
    if (!is.null(demand) && isTRUE(wanted)) {
      geometry <- try_embedding(geometry, model, sites, demand, threads)
    }
    geometry$tabulate <- is.null(geometry$embedding) &&
      plan_table(model, kept, length(first), demand, threads)
  }
  visits <- visiting_order(order, geometry, sites, first)
  if (length(leading) > 0) visits <- unique(c(first[leading], visits))
  if (!isTRUE(wanted)) visits <- visits[visits %in% kept]
  core$geometry <- geometry
  setup <- setup_at(core, model, visits)
  setup$column_site <- match(first, visits, nomatch = 1L)
  setup
}

setup_at <- function(core, model, visits) {
  by_site <- lapply(core$by_site, function(x) if (is.matrix(x)) x[, visits] else x[visits])
  list(
    family = core$family, parameters = c(core$parameters, by_site), n_sites = length(visits),
    geometry = geometry_at(core$geometry, visits, dependence_of(model), dependence_role(model))
  )
}

# No source needs less than a full grid does, and merely to sort millions of sites takes a while.
check_room_for_grid <- function(n, threads) {
  if (n > 1e6) check_field_memory(grid_bytes(n, n, threads) + torus_bytes(4 * n, threads), n)
}

density_core <- function(model, sites) {
  ask_family(model, "density_core", family_of(model)$core(model, sites), sites)
}
