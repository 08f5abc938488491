mng_mux_element_sources = files(
  'gstmngmux.c',
  'gstmngmuxtags.c',
)
