"""Writes the example data from scikit-learn: ./dev python tools/export_examples.py"""

from pathlib import Path

from sklearn.datasets import load_digits, load_linnerud

FOLDER = Path(__file__).resolve().parent.parent / "examples"
NAMES = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


def main() -> None:
    digits = load_digits(as_frame=True)
    table = digits.data.astype(int)
    table.insert(0, "digit", [NAMES[digit] for digit in digits.target])
    held_out = table.index % 6 == 5
    table[~held_out].to_csv(FOLDER / "digits-train.csv", index=False)
    table[held_out].to_csv(FOLDER / "digits-test.csv", index=False)
    load_linnerud(as_frame=True).frame.astype(int).to_csv(FOLDER / "linnerud.csv", index=False)


if __name__ == "__main__":
    main()
