# Some builds of PROJ download datum grids, and no test may need the network.
withr::local_envvar(PROJ_NETWORK = "OFF", .local_envir = teardown_env())
