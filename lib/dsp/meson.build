# The kernels need GLib's types but none of its code.
glib_headers_dep = glib_dep.partial_dependency(
  compile_args: true, includes: true)

dsp_arch_args = []
dsp_levels = {}
if host_machine.cpu_family() in ['x86', 'x86_64']
  dsp_arch_args = ['-DMNG_DSP_X86']
  dsp_levels = {
    'sse41': ['-DMNG_VEC_SSE41', '-msse4.1'],
    'avx2': ['-DMNG_VEC_AVX2', '-mavx2'],
  }
elif host_machine.cpu_family() == 'aarch64' and host_machine.endian() == 'little'
  dsp_arch_args = ['-DMNG_DSP_NEON']
  dsp_levels = {'neon': []}
endif

# A library for each level, so that no other code gets its instructions.
dsp_vector_libs = []
foreach level, level_args : dsp_levels
  dsp_vector_libs += static_library('mngdsp-' + level,
    'vector/blend.c', 'vector/color.c', 'vector/init.c', 'vector/pixels.c',
    'vector/unfilter.c', 'vector/wavefront.c', 'vector/wide.c', 'vector/yuv.c',
    c_args: level_args,
    include_directories: mng_inc,
    dependencies: glib_headers_dep,
    pic: true)
endforeach

mng_dsp_lib = static_library('mngdsp',
  'blend.c', 'color.c', 'cpu.c', 'dispatch.c', 'dsp.c', 'pixels.c', 'unfilter.c',
  'wide.c', 'yuv.c',
  c_args: dsp_arch_args,
  link_whole: dsp_vector_libs,
  include_directories: mng_inc,
  dependencies: glib_headers_dep,
  pic: true)

mng_dsp_dep = declare_dependency(
  link_with: mng_dsp_lib,
  include_directories: mng_inc,
  dependencies: glib_dep)
