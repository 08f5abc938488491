mng_dialect_sources = files('dialect.c')
