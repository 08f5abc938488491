dialect_samples_dep = declare_dependency(
  link_with: static_library('dialect-samples', 'samples.c',
    dependencies: test_support_dep),
  dependencies: test_support_dep)
