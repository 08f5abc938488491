foreach name : ['delta', 'repeats', 'scale']
  test('render-' + name, executable(name, name + '.c', dependencies: test_support_dep),
    kwargs: core_test)
endforeach

test('render-canvas', executable('canvas', 'canvas.c', 'model.c', dependencies: test_support_dep),
  kwargs: core_test)
test('render-workers',
  executable('workers', 'workers.c', dependencies: [test_support_dep, tsan_dep]),
  suite: 'threads', kwargs: core_test)

if lcms_dep.found()
  test('render-matrix', executable('matrix', 'matrix.c', dependencies: test_support_dep),
    kwargs: core_test)
endif
