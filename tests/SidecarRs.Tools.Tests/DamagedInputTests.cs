using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using SidecarRs.Geo.Files;
using SidecarRs.Geo.Images;
using SidecarRs.Geo.Products;
using SidecarRs.Geo.Rasters;
using SidecarRs.Geo.Spectra;
using SidecarRs.Geo.Tables;
using SidecarRs.Methods.Features;
using SidecarRs.Methods.Formulas;
using SidecarRs.Tools.Inputs.FeatureSets;
using SidecarRs.Tools.Models;

namespace SidecarRs.Tools.Tests;

/// <summary>What is read without a refusal is also used, since a fault may only show then.</summary>
public sealed class DamagedInputTests : IDisposable
{
    private const string Features =
        "input=image.tif indices=EVI expressions=nir/red textures=contrast textures=gabor components=1 bands=3 bands=4 bands=1 output=set";

    private readonly DemoFolder demo = new();

    public void Dispose() => demo.Dispose();

    [Theory]
    [InlineData("(nir - red) / (nir + red) * 2.5e0 ^ -sqrt(abs(R840))")]
    [InlineData("NDVI <= 0.8 on every date and not max(b1, b2) > 0 on any date")]
    public void Expressions(string text) =>
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 3000, bytes =>
            _ = new Formula(Encoding.UTF8.GetString(bytes), "expressions")
        );

    [Fact]
    public void LandsatMetadata()
    {
        string text =
            "GROUP = PRODUCT_CONTENTS\nSPACECRAFT_ID = \"LANDSAT_5\"\nSENSOR_ID = TM\nDATE_ACQUIRED = 2005-06-01\nSUN_ELEVATION = 50\nSUN_AZIMUTH = 140\nUNUSED = 1\n"
            + string.Concat("123457".Select(band => $"FILE_NAME_BAND_{band} = B{band}.TIF\n"))
            + "GROUP = RADIOMETRIC_RESCALING\n"
            + string.Concat(
                "123457".Select(band => $"RADIANCE_MULT_BAND_{band} = 0.7\nRADIANCE_ADD_BAND_{band} = -2\n")
            );
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 1500, bytes =>
            Assert.All(Product.Read(Saved("a_MTL.txt", bytes), Fixtures.Job)!.Bands, band =>
                Assert.NotEmpty(band.File.Name)
            )
        );
    }

    [Theory]
    [InlineData(
        "item.json",
        """{"stac_version":"1","properties":{"platform":"sentinel-2a","datetime":"2023-08-15T09:57:57Z","s2:processing_baseline":"05.09"},"assets":{"red":{"href":"B04.tif","type":"image/tiff","roles":["data"],"eo:bands":[{"name":"B04","center_wavelength":0.665}],"raster:bands":[{"nodata":0,"scale":0.0001}]}}}"""
    )]
    [InlineData(
        "ENMAP01-L2A-METADATA.XML",
        "<a><startTime>2022-07-24</startTime><specific><backgroundValue>-1</backgroundValue><bandCharacterisation><b><wavelengthCenterOfBand>660</wavelengthCenterOfBand><GainOfBand>0.1</GainOfBand><OffsetOfBand>0</OffsetOfBand></b></bandCharacterisation></specific></a>"
    )]
    [InlineData(
        "a.dim",
        """<a>BEAM-DATAMODEL<Data_File><DATA_FILE_PATH href="a.data/B4.hdr"/><BAND_INDEX>0</BAND_INDEX></Data_File><Spectral_Band_Info><BAND_INDEX>0</BAND_INDEX><BAND_WAVELEN>665</BAND_WAVELEN></Spectral_Band_Info><PRODUCT_SCENE_RASTER_START_TIME>17-MAR-2024</PRODUCT_SCENE_RASTER_START_TIME></a>"""
    )]
    public void ProductMetadata(string name, string text) =>
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 1500, bytes =>
            Assert.All(Product.Read(Saved(name, bytes), Fixtures.Job)?.Bands ?? [], band =>
                Assert.NotNull(band.File.Name)
            )
        );

    [Fact]
    public void HyperionMetadata()
    {
        string text =
            "SPACECRAFT_ID = EO1\nSENSOR_ID = HYPERION\nACQUISITION_DATE = 2003-06-22\nSUN_ELEVATION = 65\nSUN_AZIMUTH = 114\nUNUSED = 1\n"
            + string.Concat(Enumerable.Range(1, 242).Select(band => $"BAND{band}_FILE_NAME = B{band}.TIF\n"));
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 500, bytes =>
            Product.Read(Saved("a_MTL_L1T.TXT", bytes), Fixtures.Job)
        );
    }

    [Theory]
    [InlineData("s.sig", "name= s\ndata= \n480.0 1000 30 3.0\n560.0 1000 60 6.0\n")]
    [InlineData("s.sed", "Version: 2\nData:\nWvl\tReflect. %\n480.0\t3.0\n560.0\t6.0\n")]
    [InlineData("s.csv", "name,type,480,560,660\nleaf,forest,0.1,0.2,0.3\nbark,forest,0.2,0.3,0.4\n")]
    public void SpectraAsText(string name, string text) =>
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 1500, bytes =>
            SpectralLibrary.Read(Saved(name, bytes), Fixtures.Job)
        );

    [Fact]
    public void SpectraOfAsd()
    {
        // Two channels of floats from 350 nm in steps of 1, then the white reference.
        byte[] file = new byte[484 + 8 + 20 + 8];
        "as7"u8.CopyTo(file);
        BitConverter.GetBytes(350f).CopyTo(file, 191);
        BitConverter.GetBytes(1f).CopyTo(file, 195);
        file[204] = 2;
        BitConverter.GetBytes(900f).CopyTo(file, file.Length - 4);
        Mutation.MustSurvive(file, 3000, bytes => SpectralLibrary.Read(Saved("s.asd", bytes), Fixtures.Job));
    }

    [Theory]
    [InlineData("class,WKT\na,\"POLYGON ((0 0, 9 0, 9 9, 0 0))\"\nb,SRID=4326;POINT (1 2)\n")]
    [InlineData(
        "class,.geo\na,\"{\"\"type\"\":\"\"MultiPolygon\"\",\"\"coordinates\"\":[[[[0,0],[9,0],[9,9],[0,0]]]]}\"\n"
    )]
    public void GeometryInTables(string text) =>
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 1500, bytes =>
            GeometryColumn.Read(Table.Read(Saved("t.csv", bytes), Fixtures.Job))
        );

    [Theory]
    [InlineData(
        "a.hdr",
        "ENVI\nsamples = 2\nlines = 2\nbands = 2\ndata type = 1\nwavelength = {660, 840}\nacquisition time = 2021-03-01\nfwhm = {9, 9}\nbbl = {1, 1}\ndata reflectance gain values = {0.1, 0.1}\nclass names = {Unclassified, a}\n"
    )]
    [InlineData(
        "a.bsq.aux.xml",
        """<PAMDataset><Metadata><MDI key="NETCDF_DIM_EXTRA">{t}</MDI><MDI key="t#units">days since 2021-01-01</MDI></Metadata><PAMRasterBand band="1"><Metadata><MDI key="NETCDF_DIM_t">59</MDI></Metadata></PAMRasterBand><PAMRasterBand band="2"><Metadata><MDI key="NETCDF_DIM_t">69</MDI></Metadata></PAMRasterBand></PAMDataset>"""
    )]
    public void WhatFilesSayOfTheirBands(string name, string text)
    {
        Saved("a.hdr", "ENVI\nsamples = 2\nlines = 2\nbands = 2\ndata type = 1\n"u8.ToArray());
        var image = Saved("a.bsq", [1, 2, 3, 4, 5, 6, 7, 8]);
        Mutation.MustSurvive(Encoding.UTF8.GetBytes(text), 800, bytes =>
        {
            Saved(name, bytes);
            ImageSeries.Open([image], new ImageReading(), Fixtures.Job).AllBands.StepOf("2021-03-01", "dates");
        });
    }

    [Fact]
    public void Tables() =>
        Mutation.MustSurvive(
            "Title;;\r\nwavelength;\"a\";b\r\n450;0,5;1\r\n550;NA;2\r\n650;0,25;3\r\n"u8.ToArray(),
            2000,
            bytes => SpectralLibrary.Read(Saved("t.csv", bytes), Fixtures.Job)
        );

    [Fact]
    public void SpectralLibraries()
    {
        var data = Saved("l.sli", new byte[24]);
        Mutation.MustSurvive(
            "ENVI\nsamples = 3\nlines = 2\nheader offset = 0\nfile type = ENVI Spectral Library\ndata type = 4\nspectra names = {a, b}\nwavelength = {400, 500, 600}\n"u8.ToArray(),
            1500,
            bytes => SpectralLibrary.Read(Saved("l.hdr", bytes) with { Location = data.Location }, Fixtures.Job)
        );
    }

    [Theory]
    [InlineData(Features)]
    [InlineData("input=image.tif bands=3 bands=4 context=1 output=set")]
    public void FeatureSets(string definition)
    {
        demo.Run("define-features", definition);
        Mutation.MustSurvive(
            Encoding.UTF8.GetBytes(string.Concat(File.ReadAllLines(demo["set"]).Select(line => line.Trim()))),
            2500,
            bytes => Compute(FeatureSetFile.Read(Saved("f", bytes)))
        );
    }

    [Theory]
    [InlineData("rf")]
    [InlineData("svm")]
    [InlineData("mlc")]
    [InlineData("sam")]
    public void ModelsWithARightChecksum(string classifier)
    {
        demo.Run("define-features", Features);
        demo.Run(
            "train",
            $"{DemoFolder.Learning} features=set classifier={classifier} trees=3 max-samples=100 folds=2 model=model"
        );
        DamageTheModel();
    }

    [Fact]
    public void AutomaticModels()
    {
        demo.Run("auto-map", $"{DemoFolder.Learning} bands=4 max-samples=100 folds=0 output=auto.tif model=model");
        DamageTheModel();
    }

    private void DamageTheModel()
    {
        var file = V1.ModelFile.Parser.ParseFrom(File.ReadAllBytes(demo["model"]));

        // Otherwise nearly all damage would hit these plain numbers and words.
        var model = V1.Model.Parser.ParseFrom(file.Model);
        model.Applicability.Vectors.Clear();
        model.Applicability.Vectors.AddRange(model.Applicability.Means);
        model.Settings.Clear();
        model.Command = "";
        var trees = model.Ensemble?.Members[0].Learner.Trees.Trees;
        while (trees?.Count > 1)
        {
            trees.RemoveAt(1);
        }

        Mutation.MustSurvive(model.ToByteArray(), trees is null ? 2500 : 800, bytes =>
        {
            (file.Model, file.Sha256) = (ByteString.CopyFrom(bytes), ByteString.CopyFrom(SHA256.HashData(bytes)));
            var opened = ModelFile.ReadClassifier(Saved("m", file.ToByteArray()));
            Assert.All(opened.Fitted.PredictAll(Compute(opened.Features)).Labels, label =>
                Assert.InRange(label, -1, opened.Legend.Count - 1)
            );
        });
    }

    private static float[][] Compute(FeatureSet features)
    {
        int side = 4 + (2 * features.Halo);
        return new FeatureEvaluator(features).Compute(
            band => [.. Enumerable.Range(1, side * side).Select(pixel => (pixel + band.Number) % 7 / 10f)],
            4,
            4,
            features.Halo,
            default
        );
    }

    private Source Saved(string name, byte[] bytes)
    {
        File.WriteAllBytes(demo[name], bytes);
        return new Source("input", demo[name]);
    }
}
