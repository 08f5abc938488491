encode_clips_dep = declare_dependency(
  link_with: static_library('encode-clips', 'clip.c', 'compare.c',
    dependencies: test_support_dep),
  dependencies: test_support_dep)

foreach name : ['difference', 'encoder', 'jng', 'palette', 'png', 'round-trip']
  test('encode-' + name,
    executable('test-' + name, name + '.c', dependencies: encode_clips_dep),
    kwargs: core_test)
endforeach

libmng_dep = cc.find_library('mng', has_headers: 'libmng.h', required: false)
if libmng_dep.found()
  test('encode-readers',
    executable('test-readers', 'readers.c', 'peer.c',
      dependencies: [encode_clips_dep, libmng_dep]),
    kwargs: core_test)
endif
