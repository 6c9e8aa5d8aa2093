#include "r/variogram.h"

#include "r/callback.h"
#include "r/sites.h"
#include "r/unpack.h"

static void unpack_kernel(SEXP kernel, variogram *out) {
  out->range = get_double(kernel, "range");
  out->smooth = get_double(kernel, "smooth");
  out->nugget = get_double(kernel, "nugget");
  out->gain = get_double(kernel, "gain");
  out->shape = kernel_find(get_string(kernel, "family"), out->smooth);
  if (!out->shape) abort_damaged("kernel");
}

variogram *unpack_variogram(job *work, SEXP geometry, SEXP callbacks) {
  variogram *self = JOB_NEW(work, 1, variogram);
  *self = (variogram){.sites = unpack_sites(geometry), .sill = get_double(geometry, "sill")};
  const size_t n = self->sites.n;
  if (has_entry(geometry, "table")) {
    self->table = get_doubles(geometry, "table", n * n);
  } else if (has_entry(callbacks, "correlation")) {
    self->host_shape = get_callback(work, callbacks, "correlation");
    self->range = 1;
  } else {
    unpack_kernel(entry(geometry, "kernel"), self);
  }
  if (has_entry(geometry, "local_range")) {
    self->local_range = get_doubles(geometry, "local_range", n);
  }
  if (has_entry(geometry, "latent")) self->latent = get_doubles(geometry, "latent", n);
  return self;
}
