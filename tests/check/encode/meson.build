encode_clips_dep = declare_dependency(
  link_with: static_library('encode-clips', 'clip.c', 'compare.c',
    dependencies: test_support_dep),
  dependencies: test_support_dep)

foreach name : ['difference', 'palette', 'png', 'round-trip']
  test('encode-' + name,
    executable('test-' + name, name + '.c', dependencies: encode_clips_dep),
    kwargs: core_test)
endforeach
