using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class ScaledRegressorFormat() : ModelFormat<float, ScaledRegressor>(firstVersion: 3)
{
    public static V1.ValueScale ToMessage(ValueScale scale) =>
        new()
        {
            Minimum = scale.Minimum,
            Maximum = scale.Maximum,
            IsLogarithmic = scale.IsLogarithmic,
            Offset = scale.Offset,
        };

    public static ValueScale FromMessage(V1.ValueScale message)
    {
        var scale = new ValueScale(message.Minimum, message.Maximum, message.IsLogarithmic, message.Offset);
        return scale.IsValid ? scale : throw new ArgumentException("the bounds of its values are not valid");
    }

    protected override void Store(ScaledRegressor fitted, V1.Model message)
    {
        var learner = new V1.Model { Regression = new() };
        Write(fitted.Learner, learner);
        message.Regression.Scaled = new V1.ScaledRegressor
        {
            Learner = learner.Regression,
            Scale = ToMessage(fitted.Scale),
            Factor = fitted.Factor,
        };
    }

    protected override ScaledRegressor? TryRead(V1.Model message, int featureCount, int classCount)
    {
        if (message.Regression.Scaled is not { } stored)
        {
            return null;
        }

        if (stored is not { Learner.Scaled: null, Scale: not null })
        {
            throw new ArgumentException("its regressor is malformed");
        }

        var learner = Read(new V1.Model { Regression = stored.Learner }, featureCount, classCount);
        return new ScaledRegressor(learner, FromMessage(stored.Scale), stored.Factor);
    }
}
