"""In a notebook, a progress bar is neither an error nor a widget."""

from jupyter_client.manager import run_kernel

CODE = """
import pgseda
pgseda.solve("ta001", seed=0, evaluations=600, engine="plain", progress=True)
pgseda.compare("ta001", "neh", 2, workers=1, engine="plain", progress=True);
"""


def test_a_notebook_gets_a_bar_of_plain_html():
    messages = []
    with run_kernel(startup_timeout=300) as client:
        reply = client.execute_interactive(CODE, timeout=300, output_hook=messages.append)
    assert reply["content"]["status"] == "ok"
    assert not {"stream", "comm_open"} & {message["msg_type"] for message in messages}
    bars = {
        message["content"]["transient"]["display_id"]: message["content"]["data"]["text/html"]
        for message in messages
        if message["msg_type"] == "update_display_data"
    }
    solving, comparing = bars.values()
    assert solving.startswith('<progress value="1.000"></progress> pgs-eda, best 1')
    assert comparing.startswith('<progress value="1.000"></progress> 2/2 runs 100%')
