@echo off
rem Set up whatever is missing, then run qtbrot with any arguments. With none it opens the window.
setlocal
call "%~dp0bootstrap.cmd"
if errorlevel 1 exit /b 1
if not "%~1"=="" goto command
start "" "%venv%\Scripts\qtbrot-window.exe"
exit /b 0

:command
"%venv%\Scripts\python.exe" -m qtbrot %*
exit /b %errorlevel%
