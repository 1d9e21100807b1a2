using SidecarRs.Methods.Detection;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Textures;

namespace SidecarRs.Tools.Framework.Declaring;

/// <summary>Words for the methods' own enums, which know nothing of dialogs.</summary>
internal static class ChoiceLabels
{
    /// <param name="spelling">This is the member's value, which will do as a label for most.</param>
    public static string Of(Enum member, string spelling) =>
        member switch
        {
            DetectorKind.Cem => "Constrained energy minimisation (CEM)",
            DetectorKind.Mf => "Matched filter (MF)",
            DetectorKind.Ace => "Adaptive coherence estimator (ACE)",
            DetectorKind.Asmf => "Adjusted spectral matched filter (ASMF)",
            DetectorKind.Sam => "Spectral angle (SAM)",
            DetectorKind.Osp => "Orthogonal subspace projection (OSP)",
            DetectorKind.Rx => "Anomalies, without a target (RX)",
            ComponentMethod.Pca => "Principal components (PCA)",
            ComponentMethod.Mnf => "Minimum noise fraction (MNF)",
            TextureMeasure.Asm => "Angular second moment",
            TextureMeasure.Gabor => "Gabor filters",
            DatePairs.Consecutive => "Between consecutive dates",
            DatePairs.All => "Between all pairs of dates",
            Methods.Numerics.Interpolation.Nearest => "Nearest neighbour",
            _ => char.ToUpperInvariant(spelling[0]) + spelling[1..].Replace('-', ' '),
        };
}
