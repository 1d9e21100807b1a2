// These two names spare every report and result the type arguments of a trained model.
global using TrainedClassifier = SidecarRs.Tools.Learning.TrainedModel<
    int,
    SidecarRs.Tools.Classes.Scoring.ClassValidation
>;
global using TrainedRegressor = SidecarRs.Tools.Learning.TrainedModel<
    float,
    SidecarRs.Tools.Quantities.QuantityValidation
>;
