robustness_parts_dep = declare_dependency(
  link_with: static_library('robustness-parts', 'parts.c',
    dependencies: test_support_dep),
  dependencies: test_support_dep)
