"""What every program in examples/ prints."""

import re


def assert_path_and_predictions(cli, output):
    table = "a,b,y\n1,5,red\n2,4,red\n5,1,green\n4,2,green\n5,5,blue\n4,6,blue\n"
    expected = cli.fit(cli.write("t.csv", table), "y", "--n-lambda", 10, "--lambda-min-ratio", 0.05)
    points = re.findall(r"lambda (\S+)  features (\d+)  gap (\S+)", output)
    assert [(float(value), int(features)) for value, features, _ in points] == [
        (round(point["lambda"], 6), len(point["support"])) for point in expected["points"]
    ]
    assert all(float(gap) <= 1e-6 for *_, gap in points)
    assert re.findall(r"predicted (\w+)", output) == ["red", "blue"]
