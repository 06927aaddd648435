"""The core's side of the door for models. A model itself imports `voorschrift.extension`."""
