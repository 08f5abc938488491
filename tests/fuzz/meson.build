fuzz_seeds_dep = declare_dependency(
  link_with: static_library('fuzz-seeds', 'footageseeds.c', 'seeds.c',
    dependencies: [dialect_samples_dep, webp_dep]),
  dependencies: dialect_samples_dep)

fuzz_dep = declare_dependency(
  link_with: static_library('fuzz-targets',
    'api.c', 'check.c', 'chunks.c', 'dictionary.c', 'elements.c', 'encode.c',
    'footage.c', 'knobs.c', 'mutator.c', 'mux.c',
    'parse.c', 'play.c', 'scratch.c', 'tool.c',
    dependencies: [encode_clips_dep, mng2video_dep]),
  link_args: '-Wl,--wrap=mng_limits,--wrap=mng_limit_check_canvas', # see knobs.c
  dependencies: [encode_clips_dep, mng2video_dep])

fuzz_env = gst_test_env
fuzz_env.set('G_TEST_SRCDIR', meson.current_source_dir())
# The plugin is linked in, so that it has the lowered limits.
fuzz_env.set('GST_PLUGIN_PATH_1_0', '')
fuzz_env.set('GST_REGISTRY_1_0', meson.current_build_dir() / 'registry.bin')
# Loaded into this process, the system's other plugins would leak in it.
fuzz_env.set('GST_REGISTRY_FORK', 'yes')

test('fuzz-replay',
  executable('fuzz-replay', 'replay.c', dependencies: [fuzz_dep, fuzz_seeds_dep]),
  env: fuzz_env,
  protocol: 'tap',
  timeout: 600)

# scripts/fuzz builds these, with clang.
executable('write-seeds', 'write-seeds.c',
  dependencies: fuzz_seeds_dep,
  build_by_default: false)
foreach target : ['parse', 'play', 'api', 'check', 'chunks', 'mux', 'encode', 'elements', 'tool',
    'footage']
  executable('fuzz-' + target, 'libfuzzer.c',
    c_args: '-DFUZZ_TARGET=fuzz_' + target,
    link_args: '-fsanitize=fuzzer',
    dependencies: fuzz_dep,
    build_by_default: false)
endforeach
