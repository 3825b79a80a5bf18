; The installer for one user. `installer.py` defines VERSION, BUNDLE, WORK and SETUP, and writes lists.nsh.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!include MUI2.nsh
!include LogicLib.nsh
!include WinVer.nsh
!include x64.nsh
!include "${WORK}\lists.nsh"

!define NAME "FJSP Desktop"
!define PROGRAM "$INSTDIR\fjsp-desktop.exe"
!define UNINSTALLER "uninstall-fjsp-desktop.exe"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\fjsp-desktop"
!define CLASSES "Software\Classes"
!define FILE_TYPE "FJSPDesktop.Shop"
!define FIRST_BUILD 17763 ; Windows 10 version 1809, which Qt needs

Name "${NAME}"
BrandingText "${NAME} ${VERSION}"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\${NAME}"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

!define MUI_ICON "${WORK}\app.ico"
!define MUI_UNICON "${WORK}\app.ico"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Farewell)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE SimpChinese

LangString Welcome ${LANG_ENGLISH} "This installs ${NAME} ${VERSION} for you alone, so it needs no administrator.$\n$\nA version that is already installed is replaced. Your files and settings stay as they are."
LangString Welcome ${LANG_SIMPCHINESE} "即将为当前用户安装 ${NAME} ${VERSION}，无需管理员权限。$\n$\n已安装的版本会被替换，您的文件和设置保持不变。"
LangString Farewell ${LANG_ENGLISH} "This removes ${NAME}. Your files and settings stay as they are."
LangString Farewell ${LANG_SIMPCHINESE} "即将卸载 ${NAME}，您的文件和设置保持不变。"
LangString Running ${LANG_ENGLISH} "${NAME} is running. Save your work and close it, then try again."
LangString Running ${LANG_SIMPCHINESE} "${NAME} 正在运行。请保存并关闭它，然后重试。"
LangString OldWindows ${LANG_ENGLISH} "${NAME} needs 64-bit Windows 10, version 1809, or newer."
LangString OldWindows ${LANG_SIMPCHINESE} "${NAME} 需要 64 位 Windows 10（版本 1809）或更新的系统。"
LangString ShopFile ${LANG_ENGLISH} "${NAME} shop"
LangString ShopFile ${LANG_SIMPCHINESE} "${NAME} 车间文件"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "${NAME}"
VIAddVersionKey /LANG=0 FileDescription "${NAME} Setup"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

; Windows lets nobody write to a program that is running. A silent run then ends with status 2.
!macro WaitUntilClosed FILE
    ${DoWhile} ${FileExists} "${FILE}"
        ClearErrors
        FileOpen $0 "${FILE}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

; "Open with" only: whichever program opens such a file on a double click goes on doing so.
!macro AddOpenWith SUFFIX
    WriteRegStr HKCU "${CLASSES}\${SUFFIX}\OpenWithProgids" "${FILE_TYPE}" ""
!macroend

!macro RemoveOpenWith SUFFIX
    DeleteRegValue HKCU "${CLASSES}\${SUFFIX}\OpenWithProgids" "${FILE_TYPE}"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Function .onInit
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastBuild} ${FIRST_BUILD}
        MessageBox MB_ICONSTOP "$(OldWindows)" /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    ; The installed version's own uninstaller knows its files. `_?=` makes it run in place, so we can wait.
    ReadRegStr $1 HKCU "${UNINSTALL_KEY}" InstallLocation
    ${IfNot} ${FileExists} "$1\${UNINSTALLER}"
        StrCpy $1 $INSTDIR
    ${EndIf}
    !insertmacro WaitUntilClosed "$1\fjsp-desktop.exe"
    !insertmacro WaitUntilClosed "$1\fjsp.exe"
    ${If} ${FileExists} "$1\${UNINSTALLER}"
        ExecWait '"$1\${UNINSTALLER}" /S _?=$1'
        Delete "$1\${UNINSTALLER}"
        RMDir $1
    ${EndIf}

    SetOutPath $INSTDIR
    WriteUninstaller "$INSTDIR\${UNINSTALLER}"
    File /r "${BUNDLE}\*"

    SetOutPath $DOCUMENTS ; the folder that the shortcut starts in
    CreateShortcut "$SMPROGRAMS\${NAME}.lnk" "${PROGRAM}"

    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "$(ShopFile)"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "${PROGRAM},0"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"${PROGRAM}" "%1"'
    !insertmacro EachSuffix AddOpenWith
    !insertmacro TellExplorer

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "${NAME}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${PROGRAM}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize $0
SectionEnd

Section Uninstall
    !insertmacro WaitUntilClosed "${PROGRAM}"
    !insertmacro WaitUntilClosed "$INSTDIR\fjsp.exe"
    !insertmacro RemoveFiles
    Delete "$INSTDIR\${UNINSTALLER}"
    RMDir $INSTDIR
    Delete "$SMPROGRAMS\${NAME}.lnk"

    !insertmacro EachSuffix RemoveOpenWith
    DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    !insertmacro TellExplorer
SectionEnd
