"""Everything that runs off the GUI thread, and the way its results come back.

The window must answer at once, while a picture can take minutes. So there are three kinds of
thread. The *GUI thread* starts jobs and receives their results. A *job thread* runs one job, and
mostly waits for the engine. *Pool threads* compute the engine's tiles. Docstrings say which may
call what.

Start with `workers`, which runs any job. The canvas's picture then goes from `renderer` (when to
render) through `passes` (which pictures to make) to `tile_renderer` (how to make one).

| Word     | Meaning in this package                                                           |
|----------|-----------------------------------------------------------------------------------|
| Request  | A scene, and the grid to render it on                                             |
| Motion   | Requests in quick succession, whatever it is that changes                         |
| Flight   | A motion of the camera, whose pictures can share samples                          |
| Sketch   | A picture made during a motion, only as sharp as can keep up                      |
| Draft    | A small picture of a still scene, shown until the full-size one is ready          |
| Resolved | A scene with its automatic iteration limit and colour levels filled in            |
| Deliver  | To hand a finished picture or tile to the GUI thread                              |
| Density  | The number of samples in a pixel, which may be less than one                      |
"""
