"""The five teaching models. Tests that suit only these name them, so the catalog can grow."""

import models

TEACHING_IDS = ["hbv-seir", "rotavirus-seir", "hbv-svir", "hbv-education", "sir"]
TEACHING_MODELS = [models.get_model(each) for each in TEACHING_IDS]
