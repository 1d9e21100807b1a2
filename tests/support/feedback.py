from qgis.core import QgsProcessingFeedback


class AtStage(QgsProcessingFeedback):
    def __init__(self, stage, action):
        super().__init__()
        self.stage, self.action = stage, action

    def setProgressText(self, text):
        if text == self.stage:
            self.action(self)
