<?xml version="1.0" encoding="UTF-8"?>
<scenario name="A registrar verifies a registration, its refresh and its removal">
  <!-- The first challenge has qop, and the binding lasts 4 s. -->
  <recv request="REGISTER"/>
  <send>
    <![CDATA[
      SIP/2.0 401 Unauthorized
      [last_Via:]
      [last_From:]
      [last_To:];tag=registrar
      [last_Call-ID:]
      [last_CSeq:]
      WWW-Authenticate: Digest realm="ata.test", nonce="first-nonce", algorithm=MD5, qop="auth"
      Content-Length: 0
    ]]>
  </send>
  <recv request="REGISTER">
    <action>
      <verifyauth assign_to="valid" username="1001" password="open-sesame"/>
      <ereg search_in="hdr" header="Authorization:" regexp="first-nonce" check_it="true" assign_to="checked"/>
    </action>
  </recv>
  <nop test="valid" next="registered"/>
  <nop next="refuse"/>
  <label id="registered"/>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=registrar
      [last_Call-ID:]
      [last_CSeq:]
      [last_Contact:];expires=4
      Content-Length: 0
    ]]>
  </send>

  <!-- The refresh must come before that runs out. Its challenge has no qop. -->
  <recv request="REGISTER" timeout="4000"/>
  <send>
    <![CDATA[
      SIP/2.0 401 Unauthorized
      [last_Via:]
      [last_From:]
      [last_To:];tag=registrar
      [last_Call-ID:]
      [last_CSeq:]
      WWW-Authenticate: Digest realm="ata.test", nonce="second-nonce", algorithm=MD5
      Content-Length: 0
    ]]>
  </send>
  <recv request="REGISTER">
    <action>
      <verifyauth assign_to="valid" username="1001" password="open-sesame"/>
      <ereg search_in="hdr" header="Authorization:" regexp="second-nonce" check_it="true" assign_to="checked"/>
    </action>
  </recv>
  <nop test="valid" next="refreshed"/>
  <nop next="refuse"/>
  <label id="refreshed"/>
  <send>
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=registrar
      [last_Call-ID:]
      [last_CSeq:]
      [last_Contact:];expires=300
      Content-Length: 0
    ]]>
  </send>
  <nop>
    <action>
      <log message="refreshed"/>
    </action>
  </nop>

  <!-- Shutting down removes the binding. -->
  <recv request="REGISTER">
    <action>
      <ereg search_in="hdr" header="Expires:" regexp="^ *0$" check_it="true" assign_to="checked"/>
    </action>
  </recv>
  <send next="end">
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=registrar
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>

  <label id="refuse"/>
  <send>
    <![CDATA[
      SIP/2.0 403 Forbidden
      [last_Via:]
      [last_From:]
      [last_To:];tag=registrar
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <!-- Nothing sends this: waiting for it fails the call. -->
  <recv request="NEVER" timeout="1"/>
  <label id="end"/>
</scenario>
