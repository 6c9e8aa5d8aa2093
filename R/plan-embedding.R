# Adds a circulant embedding to the geometry, if the sites lie on a grid and that is the better
# source.
try_embedding <- function(geometry, model, sites, demand, threads) {
  least <- c(auto = 2000, dense = Inf, circulant = 0)
  choice <- check_choice(getOption("maxsim.field", "auto"), "options(maxsim.field)", names(least))
  n <- NROW(geometry$coordinates)
  if (n < least[[choice]]) {
    return(geometry)
  }
  grid <- if (embeddable(geometry, sites)) find_lattice(sites$coordinates)
  needed <- choice == "circulant" || field_bytes(n, threads) + demand$bytes(n) > memory_limit()
  embedded <- if (!is.null(grid)) embed_on(grid, geometry, model, sites, demand, threads, needed)
  if (!is.null(embedded)) {
    return(embedded)
  }
  if (choice == "circulant" || (needed && !is.null(grid))) abort_embedding(!is.null(grid), n)
  geometry
}

embeddable <- function(geometry, sites) {
  others <- c("local_range", "latent", "stretched", "variance")
  !is.null(geometry$kernel) && !any(others %in% names(geometry)) && sites$kind != "lonlat" &&
    ncol(sites$coordinates) <= 2
}

abort_embedding <- function(on_grid, n) {
  if (!on_grid) {
    abort("Circulant embedding does not apply to this model at these `sites`; see ?sites.")
  }
  abort(
    "No circulant embedding of this model at ", count_of(n, "site"), " is non-negative definite ",
    "within the memory limit, and a dense factor is ruled out. Use a shorter `range`, a lower ",
    "`smooth` or a coarser grid, or raise options(maxsim.max_memory = <bytes>)."
  )
}

embed_on <- function(grid, geometry, model, sites, demand, threads, needed) {
  n <- nrow(grid$index)
  step <- make_isotropic(grid$step, dependence_of(model)$anisotropy, sites)
  size <- c(apply(grid$index, 2, max) + 1, 1)[1:2]
  padded <- matrix(0, 2, 2)
  padded[seq_len(nrow(step)), seq_len(ncol(step))] <- step
  geometry$coordinates <- make_isotropic(grid$index, t(step), sites)
  geometry$cell <- as.integer(1 + grid$index %*% c(1, size[1])[seq_len(nrow(step))])
  geometry$lattice <- list(size = as.integer(size), step = c(t(padded)))

  # A transform runs on eight lines at once, and so wastes seven on a single one.
  lines <- if (size[2] == 1) 8 else 1
  per_cell <- torus_bytes(lines, threads)
  held <- grid_bytes(prod(size), n, threads)
  most <- (memory_limit() - held - demand$bytes(n)) / per_cell
  if (needed) check_output_memory(demand, n, held + 4 * per_cell * prod(size))
  # A cell of the torus costs about as much as 250 operations of a dense product and its set-up.
  mirrors <- if (n == prod(size)) 2^nrow(step) else 1
  if (!needed) most <- min(most, n^2 / mirrors / 250 / lines)
  geometry$embedding <- .Call(C_embed, list(geometry = geometry, most = most))
  if (!is.null(geometry$embedding)) geometry
}
