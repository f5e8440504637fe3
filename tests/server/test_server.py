"""Every request here goes over a loopback socket to a server that the test started."""

import io
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from io import BytesIO
from pathlib import Path
from queue import SimpleQueue
from urllib.parse import unquote, urlencode

import numpy as np
import plain_maker
import pytest
from PIL import Image

import qtbrot
from qtbrot.cli.main import main
from qtbrot.engine.job import Job
from qtbrot.errors import InputError
from qtbrot.server.app import App
from qtbrot.server.limits import Limits
from qtbrot.server.listener import listen, run
from qtbrot.server.routes import ROUTES

EXAMPLE = (
    "/mandelbrot?width=700&height=700&iterations=120&mode=pixel&out=.jpg&scale=1&threshold=1000"
    "&zoom=1000000&offsetX=0.243&offsetY=0.8115&hue=120&save=true"
)
# Orbits at the neck of the set neither escape nor settle within the limit.
ENDLESS = "/render?re=-0.75&im=0&zoom=1e7&iter=1000000&size=2048x2048&samples=16"


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Starts a server with some limits changed, and returns its port."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def serve(log=lambda line: None, **limits):
            listening, job = stack.enter_context(listen("127.0.0.1", 0)), Job()
            app = App(Path("img"), Limits(**limits), job, log)
            thread = threading.Thread(target=run, args=(listening, app, job))
            thread.start()
            stack.callback(thread.join)
            stack.callback(job.cancel)
            return listening.getsockname()[1]

        yield serve


def get(port, target, method="GET"):
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        connection.request(method, target)
        response = connection.getresponse()
        return response.status, response.headers, response.read()


def pixels(body):
    return np.asarray(Image.open(BytesIO(body)))


def test_makers_example_is_drawn_and_saved(serve):
    status, headers, body = get(serve(), EXAMPLE)
    assert (status, headers["Content-Type"]) == (200, "image/jpeg")
    place = {"threshold": 1000, "zoom": 1e6, "offset": 0.243 + 0.8115j}
    expected = plain_maker.picture(35, 35, web=True, smooth=False, hue=120, iterations=120, **place)
    assert np.abs(pixels(body)[::20, ::20].astype(int) - expected).max() <= 5  # JPEG's rounding
    (saved,) = Path("img").iterdir()
    assert (saved.name, saved.read_bytes()) == (headers["X-Saved-As"], body)
    assert saved.name.startswith("mandelbrot_700x700_i=120_t=1000_z=1e6_x=0.243_y=0.8115_h=120_")


@pytest.mark.parametrize("smooth", [False, True])
def test_mandelbrot_has_the_colours_of_makers_server(serve, smooth):
    query = f"width=48&height=30&iterations=47&zoom=0.08e+01&offsetX=0.5&hue=31&smooth={smooth}"
    expected = plain_maker.picture(
        48, 30, web=True, smooth=smooth, iterations=47, zoom=0.8, offset=0.5, hue=31
    )
    assert np.array_equal(pixels(get(serve(), f"/mandelbrot?{query}")[2]), expected)
    assert not Path("img").exists()


@pytest.mark.parametrize(
    "flags",
    [
        {"julia_re": -0.8, "julia_im": 0.156, "mirror": True, "palette": "ember"},
        {"re": 0, "im": 1, "zoom": "1e100"},
        {"formula": "newton", "coefficients": "1,0,-2,2", "relaxation": 1.2},
        {"formula": "lyapunov", "sequence": "AB", "colouring": "histogram"},
    ],
)
def test_render_draws_what_the_command_draws(serve, flags):
    query = "&".join(f"{name.replace('_', '-')}={value}" for name, value in flags.items())
    status, headers, body = get(serve(), f"/render?{query}&size=48x27&samples=2")
    assert (status, headers["Content-Type"]) == (200, "image/png")
    expected = qtbrot.render(qtbrot.make_scene(**flags), (48, 27), samples=2)
    assert np.array_equal(pixels(body), expected)


def test_the_end_of_double_precision_is_named_in_a_header(serve):
    _, headers, _ = get(serve(), "/render?formula=lyapunov&zoom=1e14&size=8x8")
    assert "double precision" in headers["X-Notice"]


def test_an_automatic_limit_stops_at_the_servers(serve):
    port = serve(iterations=20)
    automatic, given = (get(port, f"/render?size=48x27&iter={each}")[2] for each in ("auto", 20))
    assert np.array_equal(pixels(automatic), pixels(given))


def test_bad_parameters_get_400_and_a_reason(serve):
    port = serve()
    qtbrot.save(qtbrot.Project(qtbrot.make_scene()), "mine.qtbrot")
    for target, reason in {
        "/mandelbrot?width=wide": "width must be a number",
        "/mandelbrot?width=": "width must be a number",
        "/mandelbrot?width=1&width=2": "twice",
        "/mandelbrot?iter=5": "unknown parameter 'iter'",
        "/mandelbrot?mode=fast": "unknown mode",
        "/mandelbrot?save=please": "true or false",
        "/mandelbrot?save=true&out=../a.png": ".png, .jpg",
        "/mandelbrot?scale=10": "number of pixels",
        "/mandelbrot?iterations=1000001": "iteration limit",
        "/render?size=4096x4096&samples=5": "samples",
        "/render?zoom=1e1000": "below 1e1000",
        f"/render?re=0.{'1' * 1000}": "1000 characters",
        "/render?palette=mine.qtbrot": "unknown palette",
        "/render?file=mine.qtbrot": "unknown parameter",
        "/render?formula=%ff%0a": "unknown formula",
    }.items():
        status, headers, body = get(port, target)
        assert (status, headers.get_content_type(), body.count(b"\n")) == (400, "text/plain", 1)
        assert reason in body.decode()
    assert list(Path().iterdir()) == [Path("mine.qtbrot")]


def test_other_addresses_and_methods(serve):
    port = serve()
    assert [get(port, target)[0] for target in ("/", "/img/a.png")] == [200, 404]
    assert get(port, "/render", "POST")[0] == 405
    status, headers, _ = get(port, "/mandelbrot?width=8&save=true", "HEAD")
    assert (status, headers["Content-Type"], Path("img").exists()) == (200, "image/png", False)


def test_saving_stops_when_the_folder_is_full(serve):
    port, small = serve(saved_bytes=8192), "/mandelbrot?width=8&height=8&save=true"
    long_number = f"offsetX=0.{'123' * 300}"
    queries = "hue=1", long_number, "hue=3", "hue=1"
    assert [get(port, f"{small}&{query}")[0] for query in queries] == [200, 200, 507, 200]
    assert len(list(Path("img").iterdir())) == 2


def test_a_request_that_takes_too_long_gets_503(serve):
    status, _, body = get(serve(seconds=0.2), ENDLESS)
    assert (status, body) == (503, b"the picture was not ready within 0.2 seconds\n")


def test_a_full_queue_refuses_and_a_client_that_leaves_frees_its_place(serve):
    lines = SimpleQueue()
    port = serve(lines.put, rendering=1, waiting=1, seconds=3600)
    with ExitStack() as stack:
        for _ in range(3):
            connection = stack.enter_context(closing(HTTPConnection("127.0.0.1", port)))
            connection.request("GET", ENDLESS)
        assert lines.get(timeout=60).startswith("503")
        status, headers, body = get(port, "/render?size=8x8")
        assert (status, headers["Retry-After"], b"queue is full" in body) == (503, "1", True)
        assert get(port, "/render?size=0x8")[0] == 400
    for _ in range(4):
        lines.get(timeout=60)
    assert get(port, "/render?size=8x8")[0] == 200


def test_a_port_in_use_is_one_line(serve, capsys):
    assert main(["serve", "--port", str(serve())]) == 1
    assert re.fullmatch(
        r"qtbrot: cannot listen on 127.0.0.1 port \d+: .*\n", capsys.readouterr().err
    )


@pytest.mark.skipif(sys.platform != "linux", reason="reads the server's memory from /proc")
def test_32_clients_get_their_own_pictures_or_503_in_bounded_memory(tmp_path, monkeypatch):
    # Otherwise glibc keeps freed memory in eight pools for each core, which hides what is in use.
    monkeypatch.setenv("MALLOC_ARENA_MAX", "1")
    together, look = threading.Barrier(32), {"web": True, "smooth": False, "iterations": 47}
    expected = [plain_maker.picture(10, 10, hue=11 * k + 0.3, **look) for k in range(32)]

    def client(k):
        together.wait()
        query = f"width=1000&height=1000&iterations=47&hue={11 * k + 0.3}"
        status, _, body = get(port, f"/mandelbrot?{query}")
        assert status == 503 or np.array_equal(pixels(body)[::100, ::100], expected[k])
        return status

    def peak_megabytes():
        status = Path(f"/proc/{server.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024

    command = [sys.executable, "-m", "qtbrot", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r"http://127.0.0.1:(\d+)", server.stderr.readline())[1])
            before = peak_megabytes()
            with ThreadPoolExecutor(32) as clients:
                assert list(clients.map(client, range(32))).count(200) >= 18
            assert peak_megabytes() - before < 80
        finally:
            server.send_signal(signal.SIGTERM)
        assert "Traceback" not in server.stderr.read()
    assert server.returncode == 0


def test_a_typed_formula_may_repeat_flags_and_a_lost_plus_is_noticed():
    query = urlencode({"step": ["z^2 + p*c", "z^3 + c"], "param": "p=1+0i", "size": "8x8"}, True)
    with Image.open(io.BytesIO(ROUTES["/render"](query, Limits())(Job()).data)) as picture:
        assert "z^3 + c" in str(picture.text)
    with pytest.raises(InputError, match="%2B"):
        ROUTES["/render"]("step=z^2+c", Limits())


@pytest.mark.parametrize(("flags", "said"), [
    ({"step": "λ = λ + 1; z^2 + c/λ", "zoom": "1e13"}, "it depends on λ, which counts"),
    ({"formula": "z^2+c/2𝑧^2", "start": "z=c"}, "/2𝑧^2 divides by 2 alone"),  # noqa: RUF001
    ({"step": "Z^2+c/2(7%4)"}, "/2(7%4) divides"),
    ({"step": "z^2+c/2(1+\r\n1)"}, "/2(1+ 1) divides"),
    ({"step": "c*z*(1-z)"}, "start at a critical point, z = 1/2"),
    ({"step": "z^2+c" + "+c/2λ" * 20, "param": "λ=1"}, "divides by 2 alone"),
])  # fmt: skip
def test_any_notice_arrives_in_its_header(serve, flags, said):
    query = urlencode(flags | {"size": "8x8", "iter": 20, "samples": 1})
    status, headers, _ = get(serve(), f"/render?{query}")
    assert (status, headers["X-Notice"].isascii()) == (200, True)
    assert said in unquote(headers["X-Notice"])


@pytest.mark.parametrize("query", ["formula=z^2+c", "step=z^{2}+c", "step=|z|+c"])
def test_a_lost_plus_is_noticed_in_any_spelling(query):
    with pytest.raises(InputError, match="%2B"):
        ROUTES["/render"](query, Limits())


def test_a_scientific_map_may_be_named_but_no_file(tmp_path):
    (path := tmp_path / "colours").write_text("#102a54 #2a9d8f")
    assert callable(ROUTES["/render"]("palette=magma", Limits()))
    with pytest.raises(InputError, match="unknown palette"):
        ROUTES["/render"](f"palette={path}", Limits())
