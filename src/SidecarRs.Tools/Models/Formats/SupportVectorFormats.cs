using SidecarRs.Methods.Classifiers.Svm;
using SidecarRs.Methods.Regression;

namespace SidecarRs.Tools.Models.Formats;

internal sealed class SvmFormat() : ModelFormat<int, SupportVectorMachine>(firstVersion: 1)
{
    protected override void Store(SupportVectorMachine fitted, V1.Model message)
    {
        message.Svm = SupportVectorMessages.ToMessage(fitted.Kernel, fitted.Means, fitted.Factors, fitted.Classes);
        message.Svm.Biases.AddRange(fitted.Boundaries.Select(boundary => boundary.Bias));
        message.Svm.Slopes.AddRange(fitted.Boundaries.Select(boundary => boundary.Slope));
    }

    protected override SupportVectorMachine? TryRead(V1.Model message, int featureCount, int classCount)
    {
        if (message.Svm is not { } stored)
        {
            return null;
        }

        var kernel = SupportVectorMessages.KernelOf(stored);
        var classes = stored.Classes.Select(SupportVectorMessages.FromMessage);
        var boundaries = stored.Biases.Zip(stored.Slopes, (bias, slope) => new PairBoundary(bias, slope));
        return new SupportVectorMachine(kernel, [.. stored.Means], [.. stored.Factors], [.. classes], [.. boundaries]);
    }
}

internal sealed class SvrFormat() : ModelFormat<float, KernelSum>(firstVersion: 2)
{
    protected override void Store(KernelSum fitted, V1.Model message)
    {
        message.Regression.Svr = SupportVectorMessages.ToMessage(
            fitted.Kernel,
            fitted.Means,
            fitted.Factors,
            [fitted.Support]
        );
        message.Regression.Svr.Biases.Add(fitted.Bias);
    }

    protected override KernelSum? TryRead(V1.Model message, int featureCount, int classCount)
    {
        if (message.Regression.Svr is not { } stored)
        {
            return null;
        }

        if (stored is not { Classes: [var support], Biases: [var bias] })
        {
            throw new ArgumentException("its regressor is malformed");
        }

        var kernel = SupportVectorMessages.KernelOf(stored);
        return new KernelSum(
            kernel,
            [.. stored.Means],
            [.. stored.Factors],
            SupportVectorMessages.FromMessage(support),
            bias
        );
    }
}

internal static class SupportVectorMessages
{
    private static readonly (KernelType Type, V1.Kernel Stored)[] Kernels =
    [
        (KernelType.Rbf, V1.Kernel.Rbf),
        (KernelType.Linear, V1.Kernel.Linear),
        (KernelType.Polynomial, V1.Kernel.Polynomial),
        (KernelType.Sigmoid, V1.Kernel.Sigmoid),
    ];

    /// <summary>The caller adds the biases.</summary>
    public static V1.SupportVectorMachine ToMessage(
        SvmKernel kernel,
        float[] means,
        float[] factors,
        IEnumerable<ClassSupport> supports
    ) =>
        new()
        {
            Kernel = Kernels.Single(known => known.Type == kernel.Type).Stored,
            Gamma = kernel.Gamma,
            Degree = (uint)kernel.Degree,
            Coef0 = kernel.Coef0,
            Means = { means },
            Factors = { factors },
            Classes = { supports.Select(ToMessage) },
        };

    public static ClassSupport FromMessage(V1.ClassSupport support) =>
        new([.. support.Vectors], [.. support.Coefficients]);

    public static SvmKernel KernelOf(V1.SupportVectorMachine svm)
    {
        int known = Array.FindIndex(Kernels, kernel => kernel.Stored == svm.Kernel);
        if (known < 0)
        {
            throw new NotSupportedException();
        }

        return new SvmKernel(Kernels[known].Type, svm.Gamma, (int)svm.Degree, svm.Coef0);
    }

    private static V1.ClassSupport ToMessage(ClassSupport support) =>
        new() { Vectors = { support.Vectors }, Coefficients = { support.Coefficients } };
}
