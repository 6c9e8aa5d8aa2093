local_workers <- function(frame = parent.frame()) {
  skip_on_cran()
  skip_if_not_installed("future")
  future::plan(future::multisession, workers = 2)
  # Stopping a worker that has died already complains.
  withr::defer(suppressWarnings(try(future::plan(future::sequential), silent = TRUE)), frame)
}

# Away from the test's own variables, which would else travel to the workers.
detached <- function(f, ...) `environment<-`(f, list2env(list(...), parent = globalenv()))

# Runs code in a new R process, and returns what it prints.
in_new_process <- function(code, shell = "") {
  skip_on_cran()
  skip_on_os("windows")
  script <- withr::local_tempfile()
  writeLines(deparse(code), script)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = ":"))
  command <- paste(shell, shQuote(file.path(R.home("bin"), "Rscript")), shQuote(script), "2>&1")
  suppressWarnings(system(command, intern = TRUE, timeout = 120))
}

# PROJ may download datum grids, and loading terra can switch that on. No test may need the network.
keep_proj_offline <- function() {
  requireNamespace("terra", quietly = TRUE)
  if (isTRUE(sf::sf_proj_network())) sf::sf_proj_network(FALSE)
}
