foreach name : ['cuts', 'muxer']
  test('mux-' + name, executable(name, name + '.c', dependencies: test_support_dep),
    kwargs: core_test)
endforeach

if libmng_dep.found()
  test('mux-readers',
    executable('readers', 'readers.c', '../encode/peer.c',
      dependencies: [encode_clips_dep, dialect_samples_dep, libmng_dep]),
    kwargs: core_test)
endif
