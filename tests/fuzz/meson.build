fuzz_seeds_dep = declare_dependency(
  link_with: static_library('fuzz-seeds', 'seeds.c',
    dependencies: [robustness_parts_dep, dialect_samples_dep]),
  dependencies: [robustness_parts_dep, dialect_samples_dep])

fuzz_dep = declare_dependency(
  link_with: static_library('fuzz-targets',
    'chunks.c', 'dictionary.c', 'knobs.c', 'mutator.c', 'parse.c', 'play.c',
    dependencies: robustness_parts_dep),
  link_args: '-Wl,--wrap=mng_limits', # see knobs.c
  dependencies: robustness_parts_dep)

test('fuzz-replay',
  executable('fuzz-replay', 'replay.c', dependencies: [fuzz_dep, fuzz_seeds_dep]),
  env: {'G_TEST_SRCDIR': meson.current_source_dir(), 'G_SLICE': 'always-malloc'},
  protocol: 'tap',
  timeout: 600)

# scripts/fuzz builds these, with clang.
executable('write-seeds', 'write-seeds.c',
  dependencies: fuzz_seeds_dep,
  build_by_default: false)
foreach target : ['parse', 'play', 'chunks']
  executable('fuzz-' + target, 'libfuzzer.c',
    c_args: '-DFUZZ_TARGET=fuzz_' + target,
    link_args: '-fsanitize=fuzzer',
    dependencies: fuzz_dep,
    build_by_default: false)
endforeach
