using SidecarRs.Methods.Features;

namespace SidecarRs.Tools.Models;

/// <summary>Feature sets to and from their messages. A faulty message gives an <see cref="ArgumentException"/>, an unknown recipe a <see cref="NotSupportedException"/>.</summary>
internal static class FeatureMessages
{
    public static V1.FeatureSet ToMessage(FeatureSet features) => new()
    {
        Features = { features.Features.Select(ToMessage) },
        BandCounts = { features.BandCounts.Select(count => (uint)count) },
    };

    public static FeatureSet FromMessage(V1.FeatureSet message)
    {
        var features = new FeatureSet([.. message.Features.Select(FromMessage)], [.. message.BandCounts.Select(count => (int)count)]);
        bool Fits(Band band) => band.Number == 0 || (band.Number > 0 && (uint)band.Image < features.BandCounts.Count);
        return features.Count > 0 && features.NeededBands.All(Fits) ? features : throw new ArgumentException("its features are not valid");
    }

    private static V1.Feature ToMessage(Feature feature) => feature switch
    {
        BandFeature band => new V1.Feature { Name = feature.Name, Band = ToMessage(band.Band) },
        _ => throw new InvalidOperationException($"{feature.GetType().Name} has no message."),
    };

    private static Feature FromMessage(V1.Feature message) => message.RecipeCase switch
    {
        V1.Feature.RecipeOneofCase.Band => new BandFeature(message.Name, FromMessage(message.Band)),
        _ => throw new NotSupportedException(),
    };

    private static V1.Band ToMessage(Band band) => new() { Image = (uint)band.Image, Number = (uint)band.Number, Name = band.Name, WavelengthNm = band.Wavelength ?? 0 };

    private static Band FromMessage(V1.Band message) => new((int)message.Image, (int)message.Number, message.Name, message.WavelengthNm > 0 ? message.WavelengthNm : null);
}
