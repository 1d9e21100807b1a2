using Microsoft.Win32.SafeHandles;

namespace SidecarRs.Geo.Gdal;

internal sealed class DatasetHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.GDALClose(handle);
        return true;
    }
}

internal sealed class CrsHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.OSRRelease(handle);
        return true;
    }
}

internal sealed class TransformationHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.OCTDestroyCoordinateTransformation(handle);
        return true;
    }
}

internal sealed class FeatureHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.OGR_F_Destroy(handle);
        return true;
    }
}

internal sealed class GeometryHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.OGR_G_DestroyGeometry(handle);
        return true;
    }
}

internal sealed class ColourTableHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.GDALDestroyColorTable(handle);
        return true;
    }
}

internal sealed class WarpOperationHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.GDALDestroyWarpOperation(handle);
        return true;
    }
}
