namespace SidecarRs.Methods.Wording;

/// <summary>A publication that a paragraph on the method cites.</summary>
/// <param name="Citation">This stands in the text: "Breiman 2001".</param>
public sealed record Reference(string Citation, string Text)
{
    public static readonly Reference RandomForest = new(
        "Breiman 2001",
        "Breiman, L. (2001). Random forests. Machine Learning 45(1), 5–32."
    );

    public static readonly Reference Terrain = new(
        "Teillet et al. 1982",
        "Teillet, P. M., Guindon, B. and Goodenough, D. G. (1982). On the slope-aspect correction of multispectral scanner data. Canadian Journal of Remote Sensing 8(2), 84–106."
    );

    public static readonly Reference Breaks = new(
        "Zhu and Woodcock 2014",
        "Zhu, Z. and Woodcock, C. E. (2014). Continuous change detection and classification of land cover using all available Landsat data. Remote Sensing of Environment 144, 152–171."
    );

    public static readonly Reference Slope = new(
        "Sen 1968",
        "Sen, P. K. (1968). Estimates of the regression coefficient based on Kendall's tau. Journal of the American Statistical Association 63(324), 1379–1389."
    );

    public static readonly Reference SeasonalTrend = new(
        "Hirsch and Slack 1984",
        "Hirsch, R. M. and Slack, J. R. (1984). A nonparametric trend test for seasonal data with serial dependence. Water Resources Research 20(6), 727–732."
    );

    public static readonly Reference Whittaker = new(
        "Eilers 2003",
        "Eilers, P. H. C. (2003). A perfect smoother. Analytical Chemistry 75(14), 3631–3636."
    );

    public static readonly Reference Seasons = new(
        "Jönsson and Eklundh 2004",
        "Jönsson, P. and Eklundh, L. (2004). TIMESAT: a program for analyzing time-series of satellite sensor data. Computers & Geosciences 30(8), 833–845."
    );

    public static readonly Reference Viterbi = new(
        "Viterbi 1967",
        "Viterbi, A. J. (1967). Error bounds for convolutional codes and an asymptotically optimum decoding algorithm. IEEE Transactions on Information Theory 13(2), 260–269."
    );

    public static readonly Reference ExtraTrees = new(
        "Geurts et al. 2006",
        "Geurts, P., Ernst, D. and Wehenkel, L. (2006). Extremely randomized trees. Machine Learning 63(1), 3–42."
    );

    public static readonly Reference Boosting = new(
        "Ke et al. 2017",
        "Ke, G., Meng, Q., Finley, T., Wang, T., Chen, W., Ma, W., Ye, Q. and Liu, T.-Y. (2017). LightGBM: a highly efficient gradient boosting decision tree. Advances in Neural Information Processing Systems 30."
    );

    public static readonly Reference SupportVectors = new(
        "Cortes and Vapnik 1995",
        "Cortes, C. and Vapnik, V. (1995). Support-vector networks. Machine Learning 20(3), 273–297."
    );

    public static readonly Reference Textbook = new(
        "Richards 2013",
        "Richards, J. A. (2013). Remote Sensing Digital Image Analysis, 5th edition. Springer."
    );

    public static readonly Reference PartialLeastSquares = new(
        "Wold et al. 2001",
        "Wold, S., Sjöström, M. and Eriksson, L. (2001). PLS-regression: a basic tool of chemometrics. Chemometrics and Intelligent Laboratory Systems 58(2), 109–130."
    );

    public static readonly Reference AreaEstimates = new(
        "Olofsson et al. 2014",
        "Olofsson, P., Foody, G. M., Herold, M., Stehman, S. V., Woodcock, C. E. and Wulder, M. A. (2014). Good practices for estimating area and assessing accuracy of land change. Remote Sensing of Environment 148, 42–57."
    );

    public static readonly Reference OtherStrata = new(
        "Stehman 2014",
        "Stehman, S. V. (2014). Estimating area and map accuracy for stratified random sampling when the strata are different from the map classes. International Journal of Remote Sensing 35(13), 4923–4939."
    );

    public static readonly Reference Texture = new(
        "Haralick et al. 1973",
        "Haralick, R. M., Shanmugam, K. and Dinstein, I. (1973). Textural features for image classification. IEEE Transactions on Systems, Man, and Cybernetics SMC-3(6), 610–621."
    );

    public static readonly Reference Alteration = new(
        "Nielsen 2007",
        "Nielsen, A. A. (2007). The regularized iteratively reweighted MAD method for change detection in multi- and hyperspectral data. IEEE Transactions on Image Processing 16(2), 463–478."
    );

    public static readonly Reference Otsu = new(
        "Otsu 1979",
        "Otsu, N. (1979). A threshold selection method from gray-level histograms. IEEE Transactions on Systems, Man, and Cybernetics 9(1), 62–66."
    );

    public static readonly Reference Medoid = new(
        "Flood 2013",
        "Flood, N. (2013). Seasonal composite Landsat TM/ETM+ images using the medoid (a multi-dimensional median). Remote Sensing 5(12), 6481–6500."
    );

    public static readonly Reference Greenest = new(
        "Holben 1986",
        "Holben, B. N. (1986). Characteristics of maximum-value composite images from temporal AVHRR data. International Journal of Remote Sensing 7(11), 1417–1434."
    );

    public static readonly Reference Atmosphere = new(
        "Vermote et al. 1997",
        "Vermote, E. F., Tanré, D., Deuzé, J. L., Herman, M. and Morcrette, J.-J. (1997). Second Simulation of the Satellite Signal in the Solar Spectrum, 6S: an overview. IEEE Transactions on Geoscience and Remote Sensing 35(3), 675–686."
    );

    public static readonly Reference Simplification = new(
        "Douglas and Peucker 1973",
        "Douglas, D. H. and Peucker, T. K. (1973). Algorithms for the reduction of the number of points required to represent a digitized line or its caricature. The Canadian Cartographer 10(2), 112–122."
    );

    private static readonly Reference[] All =
    [
        RandomForest,
        ExtraTrees,
        Boosting,
        SupportVectors,
        Textbook,
        PartialLeastSquares,
        AreaEstimates,
        OtherStrata,
        Texture,
        Alteration,
        Otsu,
        Medoid,
        Greenest,
        Atmosphere,
        Simplification,
    ];

    /// <summary>Lists what a text cites, in alphabetical order. Saved outputs hold only their text, so a citation must never change.</summary>
    public static string[] CitedIn(string text) =>
        [
            .. All.Where(one => text.Contains(one.Citation, StringComparison.Ordinal))
                .Select(one => one.Text)
                .Order(StringComparer.Ordinal),
        ];

    public override string ToString() => Citation;
}
