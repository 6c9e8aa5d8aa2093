# A setup is a model at its distinct sites, in the order of their visit, as C reads it.
#
# `demand` gives the replicates `n` to come, and the `bytes` of their output by its columns; it is
# NULL if no function will be drawn. A Gaussian field is set up at the `wanted` columns only. The
# `leading` columns are visited first.
new_setup <- function(model, sites, order, demand, threads, wanted = TRUE, leading = NULL,
                      core = family_of(model)$core(model, sites)) {
  gaussian <- !is.null(dependence_role(model))
  drawn <- gaussian && !is.null(demand) && isTRUE(wanted)
  # Merely to sort millions of sites takes a while.
  n <- NROW(.subset2(sites, "coordinates"))
  if (drawn && n > few_sites) check_field_memory(site_bytes(n, threads), n)
  geometry <- core$geometry
  if (drawn) geometry <- plan_source(core, model, sites, demand, threads, leading)
  # What depends on the places alone is kept for the next small call.
  places <- geometry[c("coordinates", "local_range", "cell")]
  keep <- !is.null(geometry$coordinates) && n <= few_sites
  first <- if (is.null(geometry)) {
    seq_len(count_sites(model, sites))
  } else {
    remembered("copies", places, first_copies(geometry), keep)
  }
  if (gaussian) {
    geometry$tabulate <- !is_embedded(geometry) &&
      plan_table(geometry, count_distinct(first, wanted), length(first), demand, threads)
  } else {
    wanted <- TRUE
    if (!is.null(demand)) check_output_memory(demand, length(first))
  }
  tour <- remembered(
    "tour", list(places, sites, order, wanted, leading),
    plan_tour(order, geometry, sites, first, wanted, leading), keep && !identical(order, "random")
  )
  core$geometry <- geometry
  setup <- setup_at(core, model, tour$visits)
  setup$column_site <- tour$column_site
  setup
}

count_distinct <- function(first, wanted) {
  if (isTRUE(wanted)) sum(first == seq_along(first)) else length(unique(first[wanted]))
}

plan_tour <- function(order, geometry, sites, first, wanted, leading) {
  visits <- visiting_order(order, geometry, sites, first)
  if (length(leading) > 0) visits <- unique(c(first[leading], visits))
  if (!isTRUE(wanted)) visits <- visits[visits %in% first[wanted]]
  list(visits = visits, column_site = match(first, visits, nomatch = 1L))
}

parameters_at <- function(core, visits) {
  by_site <- if (!is.null(core$by_site)) {
    lapply(core$by_site, function(x) if (is.matrix(x)) x[, visits] else x[visits])
  }
  c(core$parameters, by_site)
}

setup_at <- function(core, model, visits) {
  list(
    family = core$family, parameters = parameters_at(core, visits), n_sites = length(visits),
    geometry = geometry_at(core$geometry, visits, dependence_of(model), dependence_role(model))
  )
}

density_core <- function(model, sites) {
  ask_family(model, "density_core", family_of(model)$core(model, sites), sites)
}
