using System.Text.RegularExpressions;

namespace SidecarRs.Methods.Bands;

/// <summary>Band names that begin with their scene's id, as terra and Earth Engine's toBands write them.</summary>
public static partial class SceneNames
{
    /// <summary>"SR_B4" from "LC08_L2SP_190028_20200610_20200824_02_T1_SR_B4"; null for a name without such an id.</summary>
    public static string? BandIn(string name)
    {
        var match = AfterSceneId().Match(name);
        return match.Success ? match.Groups["band"].Value : null;
    }

    // The ids of Landsat in the USGS's and in Earth Engine's spelling, of HLS, and of Sentinel-2 in ESA's and in Earth
    // Engine's. R puts an X before a name that begins with a digit.
    [GeneratedRegex(
        @"^(L[CEOTM]0[1-9]_L[12]\w\w_\d{6}_\d{8}_\d{8}_\d\d_(T1|T2|RT)"
            + @"|([12]_)*L[CEOTM]0[1-9]_\d{6}_\d{8}"
            + @"|HLS\.[SL]30\.T\w{5}\.\d{7}T\d{6}\.v\d\.\d"
            + @"|T\d\d[A-Z]{3}_\d{8}T\d{6}"
            + @"|X?\d{8}T\d{6}_\d{8}T\d{6}_T\d\d[A-Z]{3})[_.](?<band>.+)$"
    )]
    private static partial Regex AfterSceneId();
}
